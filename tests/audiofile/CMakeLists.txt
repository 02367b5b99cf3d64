set(write_seeds ${RFA_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/write_seeds.py)
rfa_add_fuzzer(audiofile SOURCES fuzz_audiofile.c LIBRARIES rfa_audiofile
               SEED_COMMAND ${write_seeds} audio RUNS 10000)
rfa_add_fuzzer(origin SOURCES fuzz_origin.c LIBRARIES rfa_audiofile
               SEED_COMMAND ${write_seeds} origin RUNS 10000)
rfa_add_fuzzer(tags SOURCES fuzz_tags.c LIBRARIES rfa_audiofile
               SEED_COMMAND ${RFA_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/write_tag_seeds.py RUNS 20000)
target_compile_definitions(fuzz_audiofile PRIVATE _GNU_SOURCE) # for memfd_create
include(decoders.cmake)
