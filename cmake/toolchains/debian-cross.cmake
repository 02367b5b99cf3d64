# A Linux target through Debian's cross compiler for ${triple}. Programs are static, so that
# qemu-user needs no libraries of the target.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_C_COMPILER ${triple}-gcc)
set(CMAKE_EXE_LINKER_FLAGS_INIT -static)
