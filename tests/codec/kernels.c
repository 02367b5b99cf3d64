/* Each kernel on each CPU path against portable C, on ordinary and extreme values. */
#include "codec/paths.h"
#include "corpus/kernels/cases.h"

#include <fenv.h>

static int same_plane(const int32_t *a, const int32_t *b)
{
    return !memcmp(a, b, CASE_VALUES * sizeof *a);
}

static int same_stream(const bit_writer *a, const bit_writer *b)
{
    return a->size == b->size && !memcmp(a->data, b->data, a->size);
}

static void run(const kernel_case *subject, workbench *bench, uint64_t seed, int bits)
{
    workbench_fill(bench, seed, bits, seed % 2);
    if (subject->prepare) {
        subject->prepare(bench, subject->variant);
        memset(bench->coder->planes[0], 0, CASE_VALUES * sizeof(int32_t));
        memset(bench->coder->planes[1], 0, CASE_VALUES * sizeof(int32_t));
    }
    subject->run(bench, subject->variant);
}

static void compare(const kernel_case *subject, workbench *portable, workbench *bench,
                    uint64_t seed, int bits)
{
    const rfa_packet_coder *a = portable->coder;
    const rfa_packet_coder *b = bench->coder;
    run(subject, portable, seed, bits);
    run(subject, bench, seed, bits);
    CHECK(portable->result == bench->result);
    CHECK(same_plane(a->planes[0], b->planes[0]) && same_plane(a->planes[1], b->planes[1]));
    CHECK(same_plane(a->spectral.mdst, b->spectral.mdst));
    CHECK(same_stream(&a->winner.raw, &b->winner.raw));
    CHECK(same_stream(&a->winner.symbols, &b->winner.symbols));
    if (subject->prepare) {
        /* A decoder must also have given back what was encoded. */
        CHECK_EQUAL(bench->result, 1);
        workbench_fill(portable, seed, bits, seed % 2);
        CHECK(same_plane(a->planes[0], b->planes[0]) && same_plane(a->planes[1], b->planes[1]));
    }
}

int main(void)
{
    static const int widths[] = {2, 16, 24, 32, 32, 12};
    uint64_t seed = 0;
    for (rfa_cpu cpu = RFA_CPU_AUTO; next_path(&cpu);) {
        for (size_t block = RFA_MIN_BLOCK, i = 0; block <= CASE_VALUES; block *= 2, i++) {
            workbench portable;
            workbench bench;
            CHECK(workbench_open(&portable, RFA_CPU_PORTABLE, block) &&
                  workbench_open(&bench, cpu, block));
#ifdef FE_UPWARD
            /* The x86 paths count leading zeros with a float conversion. */
            CHECK(fesetround(i % 2 ? FE_UPWARD : FE_TONEAREST) == 0);
#endif
            for (size_t n = 0; n < kernel_case_count; n++) {
                printf("%s, %zu: %s\n", rfa_cpu_name(cpu), block, kernel_cases[n].name);
                compare(&kernel_cases[n], &portable, &bench, seed++, widths[i % COUNT(widths)]);
            }
            free(portable.memory);
            free(bench.memory);
        }
    }
    return 0;
}
