add_executable(bench_seek seek.c)
target_link_libraries(bench_seek PRIVATE rfa::static rfa_file_source)
include(codec.cmake)
