add_executable(rfa_seeds rfa_seeds.c rfa_signal.c rfa_no_crc.c)
set_target_properties(rfa_seeds PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzz)
target_include_directories(rfa_seeds PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/libcodec
                                             ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(rfa_seeds PRIVATE library_test_support rfa::static)

find_package(ZLIB REQUIRED)
rfa_add_fuzzer(decoder SOURCES rfa_decoder.c rfa_no_crc.c LIBRARIES ZLIB::ZLIB
               SEED_COMMAND rfa_seeds decoder RUNS 1000)
rfa_add_fuzzer(reader SOURCES rfa_reader.c rfa_no_crc.c SEED_COMMAND rfa_seeds reader RUNS 1000)
rfa_add_fuzzer(tracks SOURCES rfa_tracks.c SEED_COMMAND rfa_seeds tracks RUNS 5000)
rfa_add_fuzzer(payload SOURCES rfa_payload.c SEED_COMMAND rfa_seeds payload RUNS 1000)
rfa_add_fuzzer(round_trip SOURCES rfa_round_trip.c rfa_signal.c
               SEED_COMMAND rfa_seeds round_trip RUNS 200)
