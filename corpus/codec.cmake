# The kernel benchmark and the trainer, which reach inside the library.
set(internal_headers ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/libcodec)
find_package(PkgConfig)
if(PKG_CONFIG_FOUND AND NOT CMAKE_CROSSCOMPILING)
  pkg_check_modules(FFTW IMPORTED_TARGET fftw3f)
  pkg_check_modules(TRAIN_SNDFILE IMPORTED_TARGET sndfile)
endif()

add_executable(bench_kernels kernels/cases.c kernels/main.c)
target_include_directories(bench_kernels PRIVATE ${internal_headers})
target_compile_definitions(bench_kernels PRIVATE _POSIX_C_SOURCE=200809L)
target_link_libraries(bench_kernels PRIVATE rfa::static)
if(FFTW_FOUND)
  target_compile_definitions(bench_kernels PRIVATE RFA_HAVE_FFTW)
  target_link_libraries(bench_kernels PRIVATE PkgConfig::FFTW)
endif()

if(TRAIN_SNDFILE_FOUND)
  add_executable(rfa_train train/collect.c train/collect_joint.c train/fit_linear.c
                           train/fit_network.c train/main.c)
  target_include_directories(rfa_train PRIVATE ${internal_headers})
  # Fused multiply-adds would make the weights depend on the CPU.
  target_compile_options(rfa_train PRIVATE -ffp-contract=off -fno-math-errno -fno-trapping-math)
  target_link_libraries(rfa_train PRIVATE rfa::static PkgConfig::TRAIN_SNDFILE m)
endif()
