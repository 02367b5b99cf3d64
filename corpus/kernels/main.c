/* bench_kernels: times each kernel on each CPU path, and the FFT beside FFTW, as Markdown tables.
 */
#include "corpus/kernels/cases.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#ifdef RFA_HAVE_FFTW
#include <fftw3.h>
#endif

#define BLOCK 2048
#define RUNS 200
#define MAX_PATHS 16

static double nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static _Noreturn void fail(void)
{
    fprintf(stderr, "bench_kernels: out of memory\n");
    exit(1);
}

static void keep_least(double *least, double start)
{
    double time = nanoseconds() - start;
    *least = time < *least ? time : *least;
}

static double time_case(const kernel_case *subject, rfa_cpu cpu)
{
    workbench bench;
    double least = 1e30;
    if (!workbench_open(&bench, cpu, BLOCK)) {
        fail();
    }
    for (uint64_t run = 0; run < RUNS; run++) {
        workbench_fill(&bench, run, 12, 0);
        if (subject->prepare) {
            subject->prepare(&bench, subject->variant);
        }
        double start = nanoseconds();
        subject->run(&bench, subject->variant);
        keep_least(&least, start);
    }
    free(bench.memory);
    return least / (CASE_VALUES * subject->channels);
}

/* Both FFTs run on zeros: neither one's time depends on the values. */
static double time_fft(int log, rfa_cpu cpu)
{
    fft_plan plan;
    arena space = {0};
    rfa_plan_init(&plan, &space, &rfa_kernels_of(cpu)->transform, log, 31, 0);
    void *memory = calloc(arena_size(&space), 1);
    if (!memory) {
        fail();
    }
    space = arena_over(memory);
    rfa_plan_init(&plan, &space, &rfa_kernels_of(cpu)->transform, log, 31, 0);
    double least = 1e30;
    for (int run = 0; run < RUNS; run++) {
        double start = nanoseconds();
        for (int i = 0; i < 1 << (MAX_FFT_LOG - log); i++) {
            plan.kernels->fft(&plan, log);
        }
        keep_least(&least, start);
    }
    free(memory);
    return least / (1 << MAX_FFT_LOG);
}

static void print_fftw(int log)
{
#ifdef RFA_HAVE_FFTW
    fftwf_complex *points = fftwf_alloc_complex((size_t)1 << log);
    if (!points) {
        fail();
    }
    fftwf_plan plan = fftwf_plan_dft_1d(1 << log, points, points, FFTW_BACKWARD, FFTW_MEASURE);
    double least = 1e30;
    memset(points, 0, sizeof *points << log);
    for (int run = 0; run < RUNS; run++) {
        double start = nanoseconds();
        for (int i = 0; i < 1 << (MAX_FFT_LOG - log); i++) {
            fftwf_execute(plan);
        }
        keep_least(&least, start);
    }
    printf(" %.2f |", least / (1 << MAX_FFT_LOG));
    fftwf_destroy_plan(plan);
    fftwf_free(points);
#else
    (void)log;
    printf(" not installed |");
#endif
}

static void print_heading(const char *first, const rfa_cpu *paths, int count, const char *last)
{
    printf("\n| %s |", first);
    for (int i = 0; i < count + (last != NULL); i++) {
        printf(" %s |", i < count ? rfa_cpu_name(paths[i]) : last);
    }
    printf("\n|---|");
    for (int i = 0; i < count + (last != NULL); i++) {
        printf("--:|");
    }
}

/* An argument keeps only the kernels whose names contain it. */
int main(int argc, char **argv)
{
    rfa_cpu paths[MAX_PATHS];
    int count = 0;
    for (rfa_cpu cpu = RFA_CPU_PORTABLE; rfa_cpu_name(cpu); cpu++) {
        count += rfa_cpu_resolve(cpu, &paths[count]) == RFA_OK;
    }
    printf("The best of %d runs. Blocks have %d values.\n", RUNS, BLOCK);
    print_heading("ns a value", paths, count, NULL);
    for (size_t n = 0; n < kernel_case_count; n++) {
        if (argc > 1 && !strstr(kernel_cases[n].name, argv[1])) {
            continue;
        }
        printf("\n| %s |", kernel_cases[n].name);
        for (int i = 0; i < count; i++) {
            printf(" %.2f |", time_case(&kernel_cases[n], paths[i]));
        }
    }
    printf("\n");
    if (argc > 1) {
        return 0;
    }
    print_heading("FFT, ns a point", paths, count, "FFTW, float");
    for (int log = 6; log <= MAX_FFT_LOG; log += 2) {
        printf("\n| %d |", 1 << log);
        for (int i = 0; i < count; i++) {
            printf(" %.2f |", time_fft(log, paths[i]));
        }
        print_fftw(log);
    }
    printf("\n");
    return 0;
}
