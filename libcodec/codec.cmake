# The signal path: transforms, filters, model and packets.
target_sources(rfa_objects PRIVATE
  ../bitstream/bits.c ../bitstream/rans.c ../bitstream/rice.c
  filter/fit.c filter/restore.c
  intfft/lapped.c intfft/plan.c
  intfft/public/handle.c intfft/public/intfft.c intfft/public/intmdct.c
  joint/weights.c
  model/model.c model/weights.c
  packet/coder.c packet/joint_groups.c packet/joint_space.c packet/order.c packet/packet.c
  packet/pairing.c packet/planes.c
  packet/formats/float_bits.c packet/formats/float_gain.c packet/formats/floats.c
  packet/formats/group.c
  packet/formats/remainder.c packet/formats/wide_integers.c
  packet/methods/blocks.c packet/methods/joint.c packet/methods/joint_header.c
  packet/methods/ranks.c packet/methods/taps.c
  packet/methods/linear.c packet/methods/methods.c packet/methods/plain.c packet/methods/span.c
  packet/methods/spectral.c
  packet/search/contest.c packet/search/partition.c packet/search/predictors.c
  packet/search/comb.c packet/search/lags.c packet/search/ranking.c packet/search/repeats.c
  packet/search/comb_cost.c packet/search/teeth.c
  packet/search/probe.c packet/search/spans.c packet/search/spectra.c
  paths/dispatch.c)

# rfa_add_path(NAME FLAG...) compiles paths/NAME.c. Only these files get instruction-set flags, so
# the library runs on any CPU of its architecture.
function(rfa_add_path name)
  set(flags ${ARGN})
  if(MINGW AND name MATCHES "^avx")
    # GCC cannot align the Windows stack for wide registers.
    list(APPEND flags -Wa,-muse-unaligned-vector-move)
  endif()
  if(RFA_FUZZ)
    # Kernels barely branch, so tracing them only slows the fuzzer.
    list(APPEND flags -O2 -fno-sanitize=fuzzer-no-link)
  endif()
  target_sources(rfa_objects PRIVATE paths/${name}.c)
  set_source_files_properties(paths/${name}.c PROPERTIES COMPILE_OPTIONS "${flags}")
endfunction()

include(CheckSymbolExists)
check_symbol_exists(__x86_64__ "" RFA_TARGET_X86)
check_symbol_exists(__AARCH64EL__ "" RFA_TARGET_NEON)
rfa_add_path(portable)
if(RFA_TARGET_X86)
  target_compile_definitions(rfa_objects PRIVATE RFA_HAVE_X86)
  rfa_add_path(sse4 -msse4.1)
  rfa_add_path(avx2 -mavx2 -mbmi2 -mpopcnt)
  rfa_add_path(avx512 -mavx512f -mavx512bw -mavx512dq -mavx512vl -mbmi2 -mpopcnt)
elseif(RFA_TARGET_NEON)
  target_compile_definitions(rfa_objects PRIVATE RFA_HAVE_NEON)
  rfa_add_path(neon)
endif()

# A parent project that names no build type and no -O of its own would get a library many times
# slower. Any build type, Debug included, is left as it is.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND NOT CMAKE_C_FLAGS MATCHES "(^| )-O")
  target_compile_options(rfa_objects PRIVATE -O3)
endif()

if(RFA_FUZZ OR (PROJECT_IS_TOP_LEVEL AND CMAKE_C_FLAGS MATCHES "sanitize=address"))
  target_compile_definitions(rfa_objects PRIVATE RFA_ARENA_GUARDS)
endif()
if(RFA_FUZZ)
  # The vector paths make the same memory accesses as the portable one, which ASan would slow
  # tenfold.
  set_property(SOURCE paths/portable.c APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=address)
  set_property(SOURCE ../bitstream/rans.c filter/fit.c intfft/plan.c packet/pairing.c
                      packet/search/probe.c packet/planes.c
               APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize-coverage=trace-cmp)
endif()
