rfa_add_fuzzer(export SOURCES fuzz_export.c LIBRARIES rfa_transcode
               SEED_COMMAND ${RFA_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/write_seeds.py RUNS 2000)
