/* Copies Spica's statistics into MA97's info, and prints errors and statistics on standard
 * error. */
#include "report.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

void report_error(const struct ma97_control *control, const char *format, ...)
{
    if (control && control->unit_error < 0)
        return;
    char text[SPICA_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fprintf(stderr, "spica: %s\n", text);
}

bool succeeded(const struct ma97_control *control, spica_status status)
{
    return status >= 0 || REFUSE(control, "%s", spica_message());
}

static long predicted(const spica_analysis *analysis, const char *name)
{
    double value = 0;
    spica_analysis_statistic(analysis, name, &value);
    return value < (double)LONG_MAX ? (long)value : LONG_MAX;
}

static long counted(const spica_factor *factor, const char *name)
{
    double value = 0;
    spica_factor_statistic(factor, name, &value);
    return value < (double)LONG_MAX ? (long)value : LONG_MAX;
}

void report_analysis(const spica_analysis *analysis, struct ma97_info *info)
{
    info->num_factor = predicted(analysis, "amalgamated_entries");
    info->num_flops = predicted(analysis, "amalgamated_flops");
    info->num_sup = (int)predicted(analysis, "supernodes");
}

void report_factor(const spica_factor *factor, struct ma97_info *info)
{
    info->matrix_rank = (int)counted(factor, "rank");
    info->num_neg = (int)counted(factor, "negative");
    info->num_two = (int)counted(factor, "two_by_two");
    info->num_delay = (int)fmin((double)counted(factor, "delayed"), INT_MAX);
    info->num_factor = counted(factor, "actual_entries");
    info->num_flops = counted(factor, "actual_flops");
    info->num_sup = (int)counted(factor, "supernodes");
}

/* Counts the workers that ran a task, up to 64. The count is 0 if no profile was recorded. */
static int busy_workers(const spica_factor *factor)
{
    uint64_t busy = 0;
    const spica_task *task;
    for (int64_t k = 0; (task = spica_factor_task(factor, k)); k++)
        busy |= UINT64_C(1) << ((uint32_t)task->worker % 64);
    return __builtin_popcountll(busy);
}

void report_line(const spica_factor *factor)
{
    static const char *const names[] = {"ordering",     "scaling", "negative", "zero",  "delayed",
                                        "actual_flops", "runtime", "workers",  "tasks", "factor_s"};
    fputs("spica:", stderr);
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        char text[SPICA_TEXT_SIZE];
        if (spica_factor_statistic_text(factor, names[k], text, sizeof text) == SPICA_OK)
            fprintf(stderr, " %s=%s", names[k], text);
    }
    const int busy = busy_workers(factor);
    if (busy > 0)
        fprintf(stderr, " busy_workers=%d", busy);
    fputc('\n', stderr);
}
