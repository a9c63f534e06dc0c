/* Looks for values that make a pattern slow.
 *
 * Usage: bench_cliffs [PATTERN[/VALUES] ...] [NAME=VALUE ...]
 *
 * For each pattern it times the analysis and first factorization under many kinds of values, each
 * in a process of its own, and prints time and memory over those with a dominant diagonal. */
#include "base/clock.h"
#include "base/hash.h"
#include "base/numbers.h"
#include "bench/problem.h"
#include "bench/resident.h"
#include "lib/io/generate.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROUNDS = 3, MOST_SECONDS = 10 };

/* A model problem's graph, and more variables that each touch `degree` of its first `hubs`. */
static const struct pattern {
    const char *name, *model;
    int32_t size, leaves, hubs, degree;
} patterns[] = {
    {"grid2d", "lap2d", 450, 0, 0, 0},    {"grid3d", "lap3d", 40, 0, 0, 0},
    {"solid", "solid", 18, 0, 0, 0},      {"star", "lap2d", 1, 200000, 1, 1},
    {"hubs", "lap2d", 200, 50000, 20, 3}, {"pendants", "lap2d", 200, 160000, 40000, 1},
};

enum diagonal { DOMINANT, CONSTANT, RANDOM, GRADED, SHIFTED, ZERO_LEAVES };

/* The entries off the diagonal are -`coupling`. */
static const struct values {
    const char *name;
    enum diagonal diagonal;
    double size, coupling;
} kinds[] = {
    {"dominant", DOMINANT, 1, 1},     {"short-step", DOMINANT, 1, 1e-6},
    {"zero", CONSTANT, 0, 1},         {"tiny", CONSTANT, 1e-9, 1},
    {"random-1e-6", RANDOM, 1e-6, 1}, {"random-1e-3", RANDOM, 1e-3, 1},
    {"random-0.03", RANDOM, 0.03, 1}, {"random-0.3", RANDOM, 0.3, 1},
    {"random-3", RANDOM, 3, 1},       {"graded", GRADED, 12, 1},
    {"shift-1%", SHIFTED, 0.01, 1},   {"shift-12%", SHIFTED, 0.123, 1},
    {"shift-25%", SHIFTED, 0.25, 1},  {"shift-49%", SHIFTED, 0.49, 1},
    {"shift-80%", SHIFTED, 0.8, 1},   {"zero-leaves", ZERO_LEAVES, 1, 1},
};

struct outcome {
    double seconds, megabytes, delayed, flops;
    char note[200];
};

static double uniform(int64_t i)
{
    return (double)(int64_t)hash_word(hash_word(7, i), 1) * 0x1p-63;
}

/* The leaves come first, so each column of theirs is a diagonal entry and some hubs. */
static struct sparse make_pattern(const struct pattern *p)
{
    struct sparse core, a;
    insist(generate(p->model, p->size, &core));
    insist(sparse_create(p->leaves + core.n,
                         core.start[core.n] + (int64_t)p->leaves * (1 + p->degree), &a));
    for (int32_t j = 0; j < a.n; j++) {
        a.start[j + 1] = a.start[j];
        if (j < p->leaves) {
            const int32_t first = j % (p->hubs - p->degree + 1);
            sparse_put(&a, j, j, 0);
            for (int32_t h = first; h < first + p->degree; h++)
                sparse_put(&a, p->leaves + h, j, 1.5 + uniform(-a.start[j + 1]) / 2);
        }
        for (int64_t e = core.start[max32(0, j - p->leaves)];
             j >= p->leaves && e < core.start[j - p->leaves + 1]; e++)
            sparse_put(&a, p->leaves + core.row[e], j, 1);
    }
    sparse_free(&core);
    return a;
}

/* The spectrum of the graph's Laplacian lies within twice its degrees. */
static double diagonal_entry(const struct values *v, int32_t j, double degree, bool is_leaf)
{
    switch (v->diagonal) {
    case CONSTANT:
        return v->size;
    case RANDOM:
        return v->size * uniform(j);
    case GRADED:
        return copysign(pow(10, v->size / 2 * uniform(j)), uniform(-j));
    case SHIFTED:
        return degree * (1 - 2 * v->size);
    default:
        return v->diagonal == ZERO_LEAVES && is_leaf ? 0 : degree + v->size;
    }
}

static void set_values(const struct sparse *a, const struct pattern *p, const struct values *v)
{
    double *degree = obtain(a->n, sizeof *degree);
    for (int32_t j = 0; j < a->n; j++) {
        for (int64_t e = a->start[j] + 1; e < a->start[j + 1]; e++) {
            a->value[e] *= -v->coupling;
            degree[j] -= a->value[e];
            degree[a->row[e]] -= a->value[e];
        }
        a->value[a->start[j]] = diagonal_entry(v, j, degree[j], j < p->leaves);
    }
    free(degree);
}

static void factor_once(const struct pattern *p, const struct values *v,
                        const spica_options *options, struct outcome *outcome)
{
    const struct sparse a = make_pattern(p);
    set_values(&a, p, v);
    const spica_matrix view = sparse_view(&a);
    spica_analysis *analysis;
    spica_factor *factor;
    const double start = clock_seconds();
    insist(spica_analyse(&view, options, &analysis));
    insist(spica_factor_create(analysis, NULL, &factor));
    const spica_status status = spica_factorize(factor, &view);
    insist(status);
    outcome->seconds = fmin(outcome->seconds, clock_seconds() - start);
    outcome->megabytes = resident_peak();
    char ordering[SPICA_TEXT_SIZE];
    insist(spica_factor_statistic(factor, "delayed", &outcome->delayed));
    insist(spica_factor_statistic(factor, "actual_flops", &outcome->flops));
    insist(spica_factor_statistic_text(factor, "ordering", ordering, sizeof ordering));
    snprintf(outcome->note, sizeof outcome->note, "%.50s, %s", ordering, spica_status_name(status));
}

static struct outcome measure(const struct pattern *p, const struct values *v,
                              const spica_options *options)
{
    struct outcome *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        exit(EXIT_FAILURE);
    *shared = (struct outcome){INFINITY, NAN, NAN, NAN, "failed, or out of time"};
    fflush(stdout);
    for (int round = 0; round == 0 || (round < ROUNDS && shared->seconds < 2); round++) {
        const pid_t child = fork();
        if (child == 0) {
            alarm(MOST_SECONDS);
            factor_once(p, v, options, shared);
            _exit(EXIT_SUCCESS);
        }
        waitpid(child, NULL, 0);
    }
    const struct outcome outcome = *shared;
    munmap(shared, sizeof *shared);
    return outcome;
}

/* With null values, whether any of the pattern's are. */
static bool is_chosen(char **words, const struct pattern *p, const struct values *v)
{
    const size_t length = strlen(p->name);
    bool names_any = false;
    for (; *words; words++) {
        const char *rest = *words + length;
        names_any |= !strchr(*words, '=');
        if (strncmp(*words, p->name, length) == 0 &&
            (!*rest || (*rest == '/' && (!v || strstr(v->name, rest + 1) == v->name))))
            return true;
    }
    return !names_any;
}

int main(int argc, char **argv)
{
    spica_options *options;
    insist(spica_options_create(&options));
    for (int w = 1; w < argc; w++) {
        char name[100];
        int value = 0;
        if (sscanf(argv[w], "%99[^=]=%n", name, &value) == 1 && value > 0)
            insist(spica_options_set(options, name, argv[w] + value));
    }
    double worst_time = 0, worst_memory = 0;
    puts("pattern  values        seconds   time  memory   flops   delayed");
    for (const struct pattern *p = patterns; p < patterns + COUNT_OF(patterns); p++) {
        struct outcome benign = {0};
        for (const struct values *v = kinds; v < kinds + COUNT_OF(kinds); v++) {
            if (!is_chosen(argv + 1, p, v == kinds ? NULL : v) ||
                (v->diagonal == ZERO_LEAVES && p->leaves == 0))
                continue;
            const struct outcome o = measure(p, v, options);
            benign = v == kinds ? o : benign;
            worst_time = fmax(worst_time, o.seconds / benign.seconds);
            worst_memory = fmax(worst_memory, o.megabytes / benign.megabytes);
            printf("%-8s %-12s %8.3f %6.2f %7.2f %7.2f %9.0f  %s\n", p->name, v->name, o.seconds,
                   o.seconds / benign.seconds, o.megabytes / benign.megabytes,
                   o.flops / benign.flops, o.delayed, o.note);
        }
    }
    printf("the worst ratios: %.2f in time, %.2f in memory\n", worst_time, worst_memory);
    spica_options_free(options);
    return EXIT_SUCCESS;
}
