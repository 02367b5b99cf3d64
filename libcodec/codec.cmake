# The signal path: transforms, filters, model and packets.
target_sources(rfa_objects PRIVATE
  ../bitstream/bits.c ../bitstream/rans.c ../bitstream/rice.c
  base/cpu.c
  filter/fit.c
  intfft/handle.c intfft/intfft.c intfft/intmdct.c intfft/lapped.c intfft/plan.c intfft/trig.c
  model/model.c model/weights.c
  packet/floats.c packet/group.c packet/linear.c packet/linear_search.c packet/packet.c packet/pairing.c packet/partition.c
  packet/plain.c packet/probe.c packet/samples.c packet/span.c packet/spectral.c
  paths/portable.c)

# Only these files get instruction-set flags, so the library runs on any CPU of its architecture.
include(CheckSymbolExists)
check_symbol_exists(__x86_64__ "" RFA_TARGET_X86)
check_symbol_exists(__AARCH64EL__ "" RFA_TARGET_NEON)
if(RFA_TARGET_X86)
  target_sources(rfa_objects PRIVATE paths/avx2.c paths/avx512.c)
  target_compile_definitions(rfa_objects PRIVATE RFA_HAVE_X86)
  set(common -mbmi2 -mpopcnt)
  if(MINGW)
    # GCC cannot align the Windows stack for wide registers.
    list(APPEND common -Wa,-muse-unaligned-vector-move)
  endif()
  set_source_files_properties(paths/avx2.c PROPERTIES COMPILE_OPTIONS "-mavx2;${common}")
  set_source_files_properties(paths/avx512.c PROPERTIES COMPILE_OPTIONS
                              "-mavx512f;-mavx512bw;-mavx512dq;-mavx512vl;${common}")
elseif(RFA_TARGET_NEON)
  target_sources(rfa_objects PRIVATE paths/neon.c)
  target_compile_definitions(rfa_objects PRIVATE RFA_HAVE_NEON)
endif()

if(RFA_FUZZ OR (PROJECT_IS_TOP_LEVEL AND CMAKE_C_FLAGS MATCHES "sanitize=address"))
  target_compile_definitions(rfa_objects PRIVATE RFA_ARENA_GUARDS)
endif()
if(RFA_FUZZ)
  # Kernels barely branch, so tracing them only slows the fuzzer. The vector paths make the same
  # memory accesses as the portable one, which ASan would slow tenfold.
  set_property(SOURCE paths/portable.c paths/avx2.c paths/avx512.c paths/neon.c APPEND
               PROPERTY COMPILE_OPTIONS -O2 -fno-sanitize=fuzzer-no-link)
  set_property(SOURCE paths/portable.c APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=address)
  set_property(SOURCE ../bitstream/rans.c filter/fit.c intfft/plan.c intfft/trig.c packet/pairing.c
                      packet/probe.c packet/samples.c
               APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize-coverage=trace-cmp)
endif()
