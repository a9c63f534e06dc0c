/* --profile and --trace: sums the task records of a factorization by type, and writes them as a
 * timeline. */
#include "cli/profile.h"

#include "base/numbers.h"
#include "base/status.h"
#include "base/work.h"
#include "cli/json.h"
#include "cli/progress.h"
#include "cli/support/signals.h"

#include <math.h>
#include <string.h>

/* Returns a statistic, or NaN if it has no value. */
static double number(const spica_factor *factor, const char *name)
{
    double value;
    return spica_factor_statistic(factor, name, &value) < 0 ? NAN : value;
}

/* Copies the options `asked` to `serial`, changed to profile a run on the calling thread alone. */
static spica_status make_serial(const spica_options *asked, spica_options *serial)
{
    static const char *const changes[][2] = {
        {"runtime", "inline"}, {"cuda", "0"}, {"opencl", "0"}, {"profile", "on"}};
    char value[SPICA_TEXT_SIZE];
    for (int o = 0; spica_describe_option(o); o++) {
        TRY(spica_options_get(asked, spica_describe_option(o)->name, value, sizeof value));
        TRY(spica_options_set(serial, spica_describe_option(o)->name, value));
    }
    for (int c = 0; c < COUNT_OF(changes); c++)
        TRY(spica_options_set(serial, changes[c][0], changes[c][1]));
    return spica_options_set_progress(serial, show_progress, NULL);
}

/* With --repeat the profiled run reuses memory that is already touched, so the serial one then
 * factors twice and counts the second time. */
spica_status time_serial_tasks(const struct arguments *arguments, const struct sparse *a,
                               double *seconds)
{
    const spica_matrix view = sparse_view(a);
    spica_options *options;
    spica_analysis *analysis = NULL;
    spica_factor *factor = NULL;
    TRY(spica_options_create(&options));
    allow_cancelling(true);
    begin_call();
    spica_status status = make_serial(arguments->options, options);
    if (status >= 0)
        status = spica_analyse(&view, options, &analysis);
    if (status >= 0)
        status = spica_factor_create(analysis, NULL, &factor);
    for (int run = 0; run < min64(2, arguments->repeat) && status >= 0; run++)
        status = spica_factorize(factor, &view);
    if (status >= 0)
        *seconds = number(factor, "task_s");
    spica_factor_free(factor);
    spica_analysis_free(analysis);
    spica_options_free(options);
    return end_call(status < 0 ? status : SPICA_OK, NULL);
}

/* Sums over the tasks of one type. */
struct total {
    double tasks, seconds, flops;
};

static struct total total_of(const spica_factor *factor, const char *type)
{
    struct total total = {0};
    const spica_task *task;
    for (int64_t t = 0; (task = spica_factor_task(factor, t)); t++) {
        if (strcmp(task->type, type) == 0) {
            total.tasks++;
            total.seconds += task->end - task->start;
            total.flops += task->flops;
        }
    }
    return total;
}

void print_profile(FILE *out, const spica_factor *factor, double serial_seconds)
{
    const double all = number(factor, "task_s");
    fprintf(out, "\n%-16s %9s %10s %6s %8s\n", "task", "count", "seconds", "share", "Gflop/s");
    for (int type = 0; type < TASK_TYPES; type++) {
        const struct total total = total_of(factor, task_name(type));
        if (total.tasks > 0)
            fprintf(out, "%-16s %9.0f %10.4f %5.1f%% %8.1f\n", task_name(type), total.tasks,
                    total.seconds, 100 * total.seconds / all, 1e-9 * total.flops / total.seconds);
    }
    fprintf(out, "%-16s %9.0f %10.4f\n\n", "all", number(factor, "tasks"), all);
    const double submission = number(factor, "submit_s"), path = number(factor, "critical_path_s");
    fprintf(out, "submission     %.4f s, which the work is %.1f times\n", submission,
            all / submission);
    fprintf(out, "critical path  %.4f s, which the work is %.1f times\n", path, all / path);
    fprintf(out, "efficiency     task %.3f, runtime %.3f, pipeline %.3f\n", serial_seconds / all,
            number(factor, "runtime_efficiency"), number(factor, "pipeline_efficiency"));
}

void json_profile(const spica_factor *factor, double serial_seconds)
{
    json_real("task_efficiency", serial_seconds / number(factor, "task_s"));
    json_begin_array("profile");
    for (int type = 0; type < TASK_TYPES; type++) {
        const struct total total = total_of(factor, task_name(type));
        if (total.tasks > 0) {
            json_next_object("type", task_name(type));
            json_integer("tasks", total.tasks);
            json_real("seconds", total.seconds);
            json_real("flops", total.flops);
        }
    }
    json_end_array();
}

/* Names each worker's track after its kind of device, in the order of the workers' numbers. */
static void name_tracks(struct output *out, const spica_factor *factor)
{
    for (int32_t last = -1;;) {
        const spica_task *next = NULL, *task;
        for (int64_t t = 0; (task = spica_factor_task(factor, t)); t++)
            if (task->worker > last && (!next || task->worker < next->worker))
                next = task;
        if (!next)
            return;
        last = next->worker;
        output_print(out,
                     ",\n{\"ph\": \"M\", \"name\": \"thread_name\", \"pid\": 1, \"tid\": %d, "
                     "\"args\": {\"name\": \"%s\"}}",
                     last + 1, next->device);
    }
}

/* Times are rounded to whole nanoseconds, so that neighbours on a track never overlap. */
spica_status save_trace(const char *path, const spica_factor *factor)
{
    struct output *out = guarded_output();
    TRY(output_open(path, out));
    output_print(out,
                 "{\"traceEvents\": [\n{\"ph\": \"M\", \"name\": \"process_name\", \"pid\": 1, "
                 "\"args\": {\"name\": \"factorization\"}}");
    name_tracks(out, factor);
    const spica_task *task;
    for (int64_t t = 0; (task = spica_factor_task(factor, t)); t++) {
        const double start = ceil(1e9 * task->start), end = floor(1e9 * task->end);
        output_print(out,
                     ",\n{\"ph\": \"X\", \"name\": \"%s\", \"pid\": 1, \"tid\": %d, \"ts\": %.3f, "
                     "\"dur\": %.3f, \"args\": {\"node\": %d, \"priority\": %d, \"flops\": %.0f}}",
                     task->type, task->worker + 1, start / 1e3, fmax(0, end - start) / 1e3,
                     task->node, task->priority, task->flops);
    }
    output_print(out, "\n]}\n");
    return output_close(out);
}
