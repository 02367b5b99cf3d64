/* rfa_train RECORDING... > libcodec/model/weights.c */
#include "corpus/train/train.h"

#include <stdio.h>
#include <stdlib.h>

static const char *const model_names[LINEAR_MODELS] = {"MODEL_TIME", "MODEL_BASIC",
                                                       "MODEL_HISTORY"};

static void print_list(const char *before, const int16_t *values, int count, const char *after)
{
    printf("%s{", before);
    for (int i = 0; i < count; i++) {
        printf("%s%d", i ? ", " : "", values[i]);
    }
    printf("}%s\n", after);
}

static void report(const char *name, int paired, const examples *set, double bits)
{
    fprintf(stderr, "%-16s %s channel: %9zu values, %.4f bits each\n", name,
            paired ? "second" : "first ", set->count * LANES, bits);
}

static void print_linear(const training_set *set)
{
    printf("const linear_weights rfa_linear_weights[LINEAR_MODELS][2] = {\n");
    for (int i = 0; i < 2 * LINEAR_MODELS; i++) {
        const examples *rows = &set->linear[i / 2][i % 2];
        double bits;
        linear_weights fit = fit_linear(rows, &bits);
        report(model_names[i / 2], i % 2, rows, bits);
        printf("    [%s][%d] = {%d, ", model_names[i / 2], i % 2, fit.bias);
        print_list("", fit.weights, rows->feature_count, "},");
    }
    printf("};\n\n");
}

static void print_networks(const training_set *set)
{
    printf("const network_weights rfa_network_weights[2] = {\n");
    for (int paired = 0; paired < 2; paired++) {
        const examples *rows = &set->network[paired];
        double bits;
        network_weights net = fit_network(rows, &bits);
        report("network", paired, rows, bits);
        printf("    {.hidden = {\n");
        for (int unit = 0; unit < HIDDEN_UNITS; unit++) {
            print_list("        ", net.hidden[unit], rows->feature_count, ",");
        }
        printf("     },\n");
        print_list("     .hidden_bias = ", net.hidden_bias, HIDDEN_UNITS, ",");
        printf("     .output = {\n");
        print_list("        ", net.output[0], HIDDEN_UNITS, ",");
        print_list("        ", net.output[1], HIDDEN_UNITS, ",");
        printf("     },\n");
        print_list("     .output_bias = ", net.output_bias, 2, "},");
    }
    printf("};\n");
}

static int by_name(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

int main(int argc, char **argv)
{
    static training_set set;
    if (argc < 2) {
        fprintf(stderr, "usage: rfa_train RECORDING... > weights.c\n");
        return 2;
    }
    qsort(argv + 1, (size_t)argc - 1, sizeof *argv, by_name);
    for (int i = 1; i < argc; i++) {
        const char *error = collect_examples(argv[i], &set);
        if (error) {
            fprintf(stderr, "rfa_train: %s: %s\n", argv[i], error);
            return 1;
        }
    }
    for (int i = 0; i < 2 * LINEAR_MODELS; i++) {
        if (!set.linear[i / 2][i % 2].count) {
            fprintf(stderr, "rfa_train: no examples for %s; add more stereo recordings\n",
                    model_names[i / 2]);
            return 1;
        }
    }
    printf("/* Written by corpus/train. These values are part of the format. */\n"
           "#include \"model/weights.h\"\n\n// clang-format off\n");
    print_linear(&set);
    print_networks(&set);
    return fflush(stdout) ? 3 : 0;
}
