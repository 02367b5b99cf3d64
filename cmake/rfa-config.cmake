# find_package(rfa) gives rfa::rfa (shared) and rfa::static.
include(CMakeFindDependencyMacro)
find_dependency(ZLIB)
find_dependency(Threads)
include("${CMAKE_CURRENT_LIST_DIR}/rfa-targets.cmake")
