/* The x86 extensions that a path's flags can turn on. A path's needs are read from the compiler's
 * own macros, so they cannot differ from its flags. */
#ifndef RFA_PATHS_FEATURES_H
#define RFA_PATHS_FEATURES_H

/* Each row has a bit, the compiler's macro, and the name that __builtin_cpu_supports takes. */
// clang-format off
#define X86_FEATURES(ROW) \
    ROW(0, __SSE3__, "sse3") \
    ROW(1, __SSSE3__, "ssse3") \
    ROW(2, __SSE4_1__, "sse4.1") \
    ROW(3, __SSE4_2__, "sse4.2") \
    ROW(4, __POPCNT__, "popcnt") \
    ROW(5, __AVX__, "avx") \
    ROW(6, __AVX2__, "avx2") \
    ROW(7, __FMA__, "fma") \
    ROW(8, __BMI__, "bmi") \
    ROW(9, __BMI2__, "bmi2") \
    ROW(10, __AVX512F__, "avx512f") \
    ROW(11, __AVX512BW__, "avx512bw") \
    ROW(12, __AVX512DQ__, "avx512dq") \
    ROW(13, __AVX512VL__, "avx512vl")
// clang-format on

/* A macro that is set spells "1", and one that is not spells its own name. */
#define SPELLING(text) #text
#define BIT_IF_COMPILED(bit, macro, name)                                                          \
    | (uint32_t)(sizeof SPELLING(macro) == sizeof "1") << (bit)
#define COMPILED_FEATURES (0 X86_FEATURES(BIT_IF_COMPILED))

#endif
