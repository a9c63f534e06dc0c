/* Runs the self-test on the calibration's problems, which have tasks of every type. A type is
 * tested on a device if its tasks go there under offload=all, so no list of such types is kept
 * here. If a problem's answers differ, it is solved again with one type at a time on the device, to
 * find the types at fault. */
#include "lib/selftest/selftest.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/api/options.h"
#include "lib/calibrate/trials.h"
#include "lib/selftest/answers.h"

#include <math.h>
#include <stdio.h>

/* Operations on tiles of this size are large enough to go to a device's libraries. */
enum { DEFAULT_TILE = 256 };

static spica_status count_devices(enum processor_kind kind, int asked, int *count)
{
    const int present = runtime_devices(kind);
    *count = asked == COUNT_AUTO ? present : asked;
    if (*count > present)
        return FAIL(SPICA_ERROR_RESOURCE, "%s is %d, but StarPU has %d such devices",
                    processor_kind_name(kind), asked, present);
    return SPICA_OK;
}

spica_status selftest_list(const struct settings *settings, struct subject **subjects, int *count)
{
    int devices[PROCESSOR_KINDS];
    if (runtime_simulates())
        return FAIL(SPICA_ERROR_STATE,
                    "this build only simulates its tasks, so it cannot test any");
    TRY(settings_check(settings));
    TRY(count_devices(PROCESSOR_CUDA, settings->cuda, &devices[PROCESSOR_CUDA]));
    TRY(count_devices(PROCESSOR_OPENCL, settings->opencl, &devices[PROCESSOR_OPENCL]));
    struct subject *list = *subjects =
        allocate(devices_in(devices) + PROCESSOR_KINDS, sizeof *list);
    if (!list)
        return SPICA_ERROR_MEMORY;
    *count = 0;
    list[(*count)++] = (struct subject){PROCESSOR_CPU, 0, 1};
    for (enum processor_kind kind = PROCESSOR_CUDA; kind < PROCESSOR_KINDS; kind++) {
        for (int d = 0; d < devices[kind]; d++)
            list[(*count)++] = (struct subject){kind, d, 1};
        if (devices[kind] > 1)
            list[(*count)++] = (struct subject){kind, 0, devices[kind]};
    }
    return SPICA_OK;
}

/* The settings that give the subject all the tasks that it can take. */
static struct settings subject_settings(const struct settings *callers,
                                        const struct subject_test *test)
{
    const struct subject subject = test->subject;
    struct settings settings = options_settings(NULL);
    settings.tile = callers->tile == SIZE_AUTO ? DEFAULT_TILE : callers->tile;
    settings.reproducible = test->exact ? REPRODUCIBLE_ORDERED : REPRODUCIBLE_OFF;
    settings.runtime = RUNTIME_STARPU;
    settings.workers = callers->workers;
    settings.scheduler = callers->scheduler;
    settings.device_memory = callers->device_memory;
    settings.progress = callers->progress;
    settings.cuda = subject.kind == PROCESSOR_CUDA ? subject.count : 0;
    settings.opencl = subject.kind == PROCESSOR_OPENCL ? subject.count : 0;
    settings.first_device = subject.first;
    settings.names_devices = true;
    settings.offload = OFFLOAD_ALL;
    return settings;
}

static struct settings on_one_core(struct settings settings)
{
    settings.runtime = RUNTIME_INLINE;
    settings.cuda = settings.opencl = 0;
    return settings;
}

/* One problem, with the subject's settings for it and the answers of one core. */
struct problem {
    const char *name;
    struct sparse a;
    struct settings settings;
    spica_analysis *analysis;
    struct answers expected;
};

static spica_status prepare(int index, struct problem *problem)
{
    problem->name = trial_name(index);
    TRY(trial_problem(index, &problem->settings, &problem->a));
    const spica_matrix view = sparse_view(&problem->a);
    const struct settings reference = on_one_core(problem->settings);
    TRY(spica_analyse(&view, &(struct spica_options){.settings = problem->settings},
                      &problem->analysis));
    TRY(answers_compute(&problem->a, problem->analysis, &reference, &problem->expected));
    return answers_check(&problem->expected);
}

/* The result of a run that has ended with this status. A pivot that fails only on the subject, or
 * an overflow, is a wrong answer like any other. */
static enum test_result result_of(spica_status status)
{
    if (status >= 0)
        return RESULT_AGREES;
    const bool is_numerical = status == SPICA_ERROR_ACCURACY || status == SPICA_ERROR_OVERFLOW ||
                              status == SPICA_ERROR_NOT_DEFINITE ||
                              status == SPICA_ERROR_INCONSISTENT;
    return is_numerical ? RESULT_DIFFERS : RESULT_ERROR;
}

static void worsen(enum test_result *result, enum test_result to)
{
    *result = to > *result ? to : *result;
}

/* Solves the problem with all types of task on the subject but `cpu_types`, and compares. It leaves
 * only the counts and times in `found`. */
static spica_status attempt(const struct problem *problem, uint64_t cpu_types,
                            struct answers *found, double *difference)
{
    struct settings settings = problem->settings;
    settings.cpu_types = cpu_types;
    *difference = 0;
    spica_status status = answers_compute(&problem->a, problem->analysis, &settings, found);
    if (status >= 0)
        status = answers_compare(found, &problem->expected,
                                 settings.reproducible != REPRODUCIBLE_OFF, difference);
    answers_free(found);
    return status;
}

/* Adds the tasks of one type in a run, and the result that they have earned. */
static void record_type(struct subject_test *test, enum task_type type, const struct answers *found,
                        enum test_result result)
{
    const enum processor_kind kind = test->subject.kind;
    const bool has_run_there = found->tasks[type][kind] > 0 || result != RESULT_AGREES;
    test->type[type].tasks += found->tasks[type][kind];
    test->type[type].seconds += found->seconds[type][kind];
    if (has_run_there)
        worsen(&test->type[type].result, result);
    else if (found->tasks[type][PROCESSOR_CPU] > 0)
        worsen(&test->type[type].result, RESULT_CPU_ONLY);
    if (found->processor.kind == kind && found->processor.name[0])
        test->processor = found->processor;
}

/* Gives each type the result of a run in which only its tasks go to the device. */
static spica_status isolate_types(const struct problem *problem, struct subject_test *test)
{
    for (int type = 0; type < TASK_TYPES; type++) {
        struct answers found;
        double difference;
        const spica_status status = attempt(problem, ~(UINT64_C(1) << type), &found, &difference);
        if (status == SPICA_ERROR_CANCELLED)
            return status;
        record_type(test, type, &found, result_of(status));
    }
    return SPICA_OK;
}

static spica_status test_problem(const struct problem *problem, struct subject_test *test)
{
    struct answers found;
    double difference;
    spica_status status = attempt(problem, 0, &found, &difference);
    if (status == SPICA_ERROR_CANCELLED)
        return status;
    if (status >= 0 && found.processor.kind != test->subject.kind)
        status = FAIL(SPICA_ERROR_RESOURCE, "no task ran on the device");
    if (status < 0 && result_of(status) > test->result)
        snprintf(test->message, sizeof test->message, "%s: %s", problem->name, spica_message());
    worsen(&test->result, result_of(status));
    test->difference = fmax(test->difference, difference);
    for (int type = 0; type < TASK_TYPES; type++) {
        test->type[type].core_seconds += problem->expected.seconds[type][PROCESSOR_CPU];
        if (status >= 0)
            record_type(test, type, &found, RESULT_AGREES);
    }
    const bool can_isolate = test->subject.kind != PROCESSOR_CPU;
    return can_isolate && result_of(status) == RESULT_DIFFERS ? isolate_types(problem, test)
                                                              : SPICA_OK;
}

spica_status selftest_run(const struct settings *settings, struct subject_test *test)
{
    spica_status status = SPICA_OK;
    for (int p = 0; status >= 0 && trial_name(p); p++) {
        struct problem problem = {.settings = subject_settings(settings, test)};
        status = prepare(p, &problem);
        if (status >= 0)
            status = test_problem(&problem, test);
        answers_free(&problem.expected);
        spica_analysis_free(problem.analysis);
        sparse_free(&problem.a);
    }
    return status;
}
