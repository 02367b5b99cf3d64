find_package(PkgConfig REQUIRED)
pkg_check_modules(BENCH_FLAC REQUIRED IMPORTED_TARGET flac)

add_executable(bench_decode decode.c)
target_compile_definitions(bench_decode PRIVATE _POSIX_C_SOURCE=200809L)
target_link_libraries(bench_decode PRIVATE rfa::static PkgConfig::BENCH_FLAC)

add_executable(bench_seek seek.c)
target_link_libraries(bench_seek PRIVATE rfa::static rfa_file_source)
include(codec.cmake)
