rfa_add_fuzzer(decoders SOURCES fuzz_decoders.c LIBRARIES rfa_audiofile
               SEED_COMMAND ${RFA_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/write_decoder_seeds.py
               RUNS 3000)
