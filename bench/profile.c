/* Profiles Spica on one matrix: the first factorization, the fastest refactorization, and a solve.
 * It prints one JSON object. */
#include "base/work.h"
#include "bench/json.h"
#include "bench/problem.h"
#include "lib/triangular/inverse.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct measures {
    double seconds, moved_mb, launches;
    double busy[PROCESSOR_KINDS][TASK_TYPES];
};

static double statistic(const spica_factor *factor, const char *name)
{
    double value;
    insist(spica_factor_statistic(factor, name, &value));
    return value;
}

static spica_options *options_from(char **settings)
{
    spica_options *options;
    insist(spica_options_create(&options));
    insist(spica_options_set(options, "runtime", "starpu"));
    insist(spica_options_set(options, "profile", "on"));
    for (; *settings; settings++) {
        char *equals = strchr(*settings, '=');
        if (!equals)
            give_up("%s is not NAME=VALUE", *settings);
        *equals = '\0';
        insist(spica_options_set(options, *settings, equals + 1));
    }
    return options;
}

static struct measures measure(const spica_factor *factor)
{
    struct measures measures = {.seconds = statistic(factor, "makespan_s"),
                                .moved_mb = statistic(factor, "moved_mb"),
                                .launches = statistic(factor, "launches")};
    const spica_task *task;
    for (int64_t t = 0; (task = spica_factor_task(factor, t)); t++)
        for (int kind = 0; kind < PROCESSOR_KINDS; kind++)
            for (int type = 0; type < TASK_TYPES; type++)
                if (strcmp(task->device, processor_kind_name(kind)) == 0 &&
                    strcmp(task->type, task_name(type)) == 0)
                    measures.busy[kind][type] += task->end - task->start;
    return measures;
}

static void report_phase(const char *prefix, const struct measures *measures)
{
    const char *const names[] = {"seconds", "bytes_moved", "launches"};
    const double values[] = {measures->seconds, 1e6 * measures->moved_mb, measures->launches};
    for (int i = 0; i < COUNT_OF(names); i++) {
        char name[64];
        snprintf(name, sizeof name, "%s%s", prefix, names[i]);
        json_number(name, values[i]);
    }
}

static void report(const spica_factor *factor, const struct measures *measures)
{
    static const char *const names[] = {"flops",  "tile",  "workers",    "cuda",
                                        "opencl", "tasks", "calibrated", NULL};
    for (int i = 0; names[i]; i++)
        json_number(names[i], statistic(factor, names[i]));
    report_phase("", measures);
    for (int kind = 0; kind < PROCESSOR_KINDS; kind++)
        for (int type = 0; type < TASK_TYPES; type++) {
            char name[64];
            snprintf(name, sizeof name, "busy_s.%s.%s", processor_kind_name(kind), task_name(type));
            if (measures->busy[kind][type] > 0)
                json_number(name, measures->busy[kind][type]);
        }
}

/* Measures the second of two solves for one right-hand side. They have no refinement, which a
 * simulation has no numbers to steer. */
static struct measures measure_solve(const spica_factor *factor, const struct sparse *a)
{
    struct system system = system_create(a, 1);
    struct workspace *work;
    struct measures measures;
    insist(workspace_take(&factor->cache->workspaces, &factor->layout, 1, &work));
    for (int pass = 0; pass < 2; pass++) {
        take_device_use();
        const double start = runtime_clock();
        insist(inverse_apply(factor, work, &(struct vectors){1, {system.b}, {system.x}}));
        const struct device_use use = take_device_use();
        measures = (struct measures){.seconds = runtime_clock() - start,
                                     .moved_mb = 1e-6 * use.moved,
                                     .launches = (double)use.launches};
    }
    workspace_return(&factor->cache->workspaces, work);
    system_free(&system);
    return measures;
}

/* A time counts only if the factor solves the system to the accuracy that the options ask for. */
static void check_solution(const spica_factor *factor, const struct sparse *a)
{
    struct system system = system_create(a, 1);
    insist(spica_solve(factor, 1, system.b, a->n, system.x, a->n));
    json_number("backward_error", system_error(&system));
    system_free(&system);
}

int main(int argc, char **argv)
{
    double simulated;
    insist(spica_system_statistic("simulated", &simulated));
    json_number("simulated", simulated);
    const long repeats = argc >= 3 ? strtol(argv[2], NULL, 10) : 0;
    if (repeats < 1)
        give_up("usage: %s FILE|KIND:SIZE REPEATS [NAME=VALUE ...]", argv[0]);
    spica_options *options = options_from(argv + 3);
    struct sparse a = load_matrix(argv[1]);
    const spica_matrix view = sparse_view(&a);
    spica_analysis *analysis;
    spica_factor *factor;
    insist(spica_analyse(&view, options, &analysis));
    insist(spica_factor_create(analysis, NULL, &factor));

    insist(spica_factorize(factor, &view));
    const struct measures first = measure(factor);
    report_phase("first_", &first);
    struct measures fastest = {.seconds = INFINITY};
    for (long r = 0; r < repeats; r++) {
        insist(spica_factorize(factor, &view));
        if (statistic(factor, "makespan_s") < fastest.seconds)
            fastest = measure(factor);
    }
    report(factor, &fastest);
    const struct measures solve = measure_solve(factor, &a);
    report_phase("solve_", &solve);
    if (simulated == 0)
        check_solution(factor, &a);
    json_finish();

    spica_factor_free(factor);
    spica_analysis_free(analysis);
    spica_options_free(options);
    sparse_free(&a);
    return EXIT_SUCCESS;
}
