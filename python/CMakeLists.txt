# The Python package's extension module, with its own hidden copy of the library. setup.py builds it
# for pip. A native build has the target too, so that warnings and clang-tidy cover it.
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter Development.Module)

Python3_add_library(rfa_python MODULE native/encoder.c native/handle.c native/metadata.c
                    native/module.c native/reader.c native/source.c native/transforms.c)
set_target_properties(rfa_python PROPERTIES OUTPUT_NAME _native SUFFIX .abi3.so
                                            C_VISIBILITY_PRESET hidden)
target_compile_definitions(rfa_python PRIVATE Py_LIMITED_API=0x030B0000 PY_SSIZE_T_CLEAN)
target_link_libraries(rfa_python PRIVATE rfa::static)
target_link_options(rfa_python PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>
                    $<$<PLATFORM_ID:Darwin>:LINKER:-exported_symbol,_PyInit__native>)
