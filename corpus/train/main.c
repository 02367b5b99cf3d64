/* rfa_train RECORDING... > libcodec/model/weights.c
 * rfa_train --joint RECORDING... > libcodec/joint/weights.c */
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

static void print_networks(const char *definition, const examples sets[2],
                           const network_shape *shape)
{
    printf("const %s[2] = {\n", definition);
    for (int paired = 0; paired < 2; paired++) {
        const examples *rows = &sets[paired];
        double bits;
        joint_weights net = fit_network(rows, shape, &bits);
        report("network", paired, rows, bits);
        printf("    {.hidden = {\n");
        for (int unit = 0; unit < shape->units; unit++) {
            print_list("        ", net.hidden[unit], rows->feature_count, ",");
        }
        printf("     },\n");
        print_list("     .hidden_bias = ", net.hidden_bias, shape->units, ",");
        printf("     .output = {\n");
        print_list("        ", net.output[0], shape->units, ",");
        print_list("        ", net.output[1], shape->units, ",");
        printf("     },\n");
        print_list("     .output_bias = ", net.output_bias, 2, "},");
    }
    printf("};\n");
}

static int by_name(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static void print_start(const char *header)
{
    printf("/* Written by corpus/train. These values are part of the format. */\n"
           "#include \"%s\"\n\n// clang-format off\n",
           header);
}

static int lacks(const char *name, const examples sets[2])
{
    if (sets[0].count && sets[1].count) {
        return 0;
    }
    fprintf(stderr, "rfa_train: no examples for %s; add more stereo recordings\n", name);
    return 1;
}

static int train_model(const training_set *set)
{
    const network_shape shape = {HIDDEN_UNITS, NETWORK_FEATURES, base_feature, 0, 60000};
    for (int i = 0; i < LINEAR_MODELS; i++) {
        if (lacks(model_names[i], set->linear[i])) {
            return 0;
        }
    }
    print_start("model/weights.h");
    print_linear(set);
    print_networks("network_weights rfa_network_weights", set->network, &shape);
    return 1;
}

static int train_joint(const examples sets[2])
{
    const network_shape shape = {JOINT_UNITS, JOINT_FEATURES, 0, 1, 200000};
    if (lacks("the joint method", sets)) {
        return 0;
    }
    print_start("joint/joint.h");
    print_networks("joint_weights rfa_joint_weights", sets, &shape);
    return 1;
}

int main(int argc, char **argv)
{
    static training_set set;
    const int joint = argc > 1 && !strcmp(argv[1], "--joint");
    const int first = 1 + joint;
    if (argc <= first) {
        fprintf(stderr, "usage: rfa_train [--joint] RECORDING... > weights.c\n");
        return 2;
    }
    qsort(argv + first, (size_t)(argc - first), sizeof *argv, by_name);
    for (int i = first; i < argc; i++) {
        const char *error =
            joint ? collect_joint_examples(argv[i], set.network) : collect_examples(argv[i], &set);
        if (error) {
            fprintf(stderr, "rfa_train: %s: %s\n", argv[i], error);
            return 1;
        }
    }
    if (!(joint ? train_joint(set.network) : train_model(&set))) {
        return 1;
    }
    return fflush(stdout) ? 3 : 0;
}
