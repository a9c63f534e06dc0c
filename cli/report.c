/* Prints the commands' reports, as text or JSON, mostly from the library's statistics. */
#include "cli/report.h"

#include "base/numbers.h"
#include "cli/files.h"
#include "cli/json.h"
#include "cli/profile.h"
#include "cli/progress.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

/* Whose statistics are read: a factor's, an analysis's or, with neither, the system's. */
struct source {
    const spica_analysis *analysis;
    const spica_factor *factor;
};

static spica_status get_number(struct source from, const char *name, double *value)
{
    if (from.factor)
        return spica_factor_statistic(from.factor, name, value);
    return from.analysis ? spica_analysis_statistic(from.analysis, name, value)
                         : spica_system_statistic(name, value);
}

static spica_status get_text(struct source from, const char *name, char *text)
{
    if (from.factor)
        return spica_factor_statistic_text(from.factor, name, text, SPICA_TEXT_SIZE);
    return from.analysis ? spica_analysis_statistic_text(from.analysis, name, text, SPICA_TEXT_SIZE)
                         : spica_system_statistic_text(name, text, SPICA_TEXT_SIZE);
}

/* A statistic as a number, or NaN. */
static double number(struct source from, const char *name)
{
    double value;
    return get_number(from, name, &value) < 0 ? NAN : value;
}

struct word {
    char text[SPICA_TEXT_SIZE];
};

/* A statistic as text, or "unknown". It is returned by value so that it can be an argument of
 * printf(). */
static struct word word(struct source from, const char *name)
{
    struct word result;
    return get_text(from, name, result.text) < 0 ? (struct word){"unknown"} : result;
}

/* Prefers /proc to getrusage(), which on Linux also counts the program that this process ran before
 * exec(). */
double peak_mb(void)
{
    static const char key[] = "VmHWM:";
    double kilobytes = 0;
    FILE *status = fopen("/proc/self/status", "r");
    if (status) {
        for (char line[256]; fgets(line, sizeof line, status);)
            if (strncmp(line, key, sizeof key - 1) == 0)
                kilobytes = strtod(line + sizeof key - 1, NULL);
        fclose(status);
    }
    struct rusage usage;
    if (kilobytes == 0 && getrusage(RUSAGE_SELF, &usage) == 0)
        kilobytes = (double)usage.ru_maxrss;
    return kilobytes * 1024 / 1e6;
}

/* ---- JSON ------------------------------------------------------------------------------------ */

/* Whether json_statistics() skips a statistic, because the command groups it with others, measures
 * it for itself, or gives it only on request. */
static bool is_set_apart(const char *name)
{
    static const char *const names[] = {
        "positive",     "negative", "zero",    "tasks_cpu",     "tasks_cuda",
        "tasks_opencl", "factor_s", "solve_s", "factor_digest",
    };
    for (int n = 0; n < COUNT_OF(names); n++)
        if (strcmp(name, names[n]) == 0)
            return true;
    return false;
}

/* Prints a statistic, unless the library has no value for it. */
static void json_statistic(struct source from, const char *name, const char *type)
{
    char text[SPICA_TEXT_SIZE];
    double value;
    if (strcmp(type, "text") == 0) {
        if (get_text(from, name, text) >= 0)
            json_text(name, text);
    } else if (get_number(from, name, &value) >= 0) {
        (strcmp(type, "integer") == 0 ? json_integer : json_real)(name, value);
    }
}

/* Prints the statistics of a range of scopes. */
static void json_scopes(struct source from, spica_scope first, spica_scope last)
{
    const spica_description *statistic;
    for (int s = 0; (statistic = spica_describe_statistic(s)); s++)
        if (statistic->scope >= first && statistic->scope <= last && !is_set_apart(statistic->name))
            json_statistic(from, statistic->name, statistic->values);
}

/* Opens the object, and prints those. */
static void json_statistics(struct source from, spica_scope first, spica_scope last)
{
    json_begin(spica_status_name(warning_status()));
    if (latest_warning())
        json_text("message", latest_warning());
    json_scopes(from, first, last);
}

void json_system(void)
{
    json_scopes((struct source){0}, SPICA_SCOPE_SYSTEM, SPICA_SCOPE_SYSTEM);
}

static void json_solve(struct source from, const struct measures *measures,
                       const struct arguments *arguments)
{
    static const char *const devices[] = {"cpu", "cuda", "opencl"};
    const double inertia[] = {number(from, "positive"), number(from, "negative"),
                              number(from, "zero")};
    const double tasks[] = {number(from, "tasks_cpu"), number(from, "tasks_cuda"),
                            number(from, "tasks_opencl")};

    json_statistics(from, SPICA_SCOPE_ANALYSIS, SPICA_SCOPE_SOLVE);
    json_integers("inertia", COUNT_OF(inertia), NULL, inertia);
    json_integers("tasks_by_device", COUNT_OF(tasks), devices, tasks);
    json_text("rhs", arguments->rhs ? "given" : "made up");
    json_real("first_factor_s", measures->first_factor_s);
    json_real("factor_s", measures->factor_s);
    json_real("solve_s", measures->solve_s);
    json_real("peak_mb", peak_mb());
    const int ranks = cluster_size(arguments->cluster);
    json_reals("factor_mb_by_rank", ranks, &measures->by_rank->held, sizeof *measures->by_rank);
    json_reals("peak_mb_by_rank", ranks, &measures->by_rank->peak, sizeof *measures->by_rank);
    json_text("solution_digest", measures->solution_digest);
    if (arguments->digest)
        json_text("factor_digest", measures->factor_digest);
    if (arguments->profile)
        json_profile(from.factor, measures->serial_task_s);
    json_end();
}

static void json_forecast(const struct cluster_forecast *forecast)
{
    json_real("predicted_memory_balance", forecast->memory_balance);
    json_real("predicted_work_balance", forecast->work_balance);
    json_real("predicted_sent_mb", forecast->sent / 1e6);
    json_real("predicted_most_sent_mb", forecast->most_sent / 1e6);
    json_integer("predicted_messages", forecast->messages);
}

/* ---- Text ------------------------------------------------------------------------------------ */

static const char *plural(double count)
{
    return count == 1 ? "" : "s";
}

static void print_analysis(FILE *out, struct source from)
{
    fprintf(out, "matrix    order %.0f, %.0f entries in one triangle\n", number(from, "n"),
            number(from, "entries"));
    fprintf(out, "analyse   %.3f s   %s ordering, %.0f entries in L, %.3g flops\n",
            number(from, "analyse_s"), word(from, "ordering").text, number(from, "factor_entries"),
            number(from, "flops"));
}

static void print_ranks(FILE *out, struct source from, const struct rank_memory *by_rank)
{
    const int ranks = (int)number(from, "ranks");
    double all = 0, most = 0;
    for (int r = 0; r < ranks; r++) {
        all += by_rank[r].held;
        most = fmax(most, by_rank[r].held);
    }
    fprintf(out,
            "          a rank, on %d ranks: %.1f MB in all, at most %.1f MB on one; %.1f MB sent\n",
            ranks, all, most, number(from, "sent_mb"));
}

static void print_forecast(FILE *out, struct source from, const struct cluster_forecast *forecast)
{
    fprintf(
        out,
        "cluster   predicted for %.0f ranks: at most %.2f times an even share of L on one,\n"
        "          and %.2f of the work; %.1f MB sent in %.0f messages, at most %.1f MB by one\n",
        number(from, "ranks"), forecast->memory_balance, forecast->work_balance,
        forecast->sent / 1e6, forecast->messages, forecast->most_sent / 1e6);
}

static void print_solve(FILE *out, struct source from, const struct measures *measures,
                        const struct arguments *arguments)
{
    const double workers = number(from, "workers"), steps = number(from, "refinement_steps");
    print_analysis(out, from);
    fprintf(out, "factor    %.3f s   %s, %.1f Gflop/s on %.0f worker%s (%s, %s)\n",
            measures->factor_s, word(from, "kind").text,
            1e-9 * number(from, "flops") / fmax(measures->factor_s, 1e-9), workers, plural(workers),
            word(from, "runtime").text, word(from, "kernels").text);
    if (strcmp(word(from, "workers_short").text, "none") != 0)
        fprintf(out, "          fewer workers than were asked for: %s\n",
                word(from, "workers_short").text);
    if (number(from, "cuda") + number(from, "opencl") > 0)
        fprintf(out,
                "          and on %.0f CUDA and %.0f OpenCL devices, which ran %.0f of the %.0f "
                "tasks\n",
                number(from, "cuda"), number(from, "opencl"),
                number(from, "tasks") - number(from, "tasks_cpu"), number(from, "tasks"));
    if (strcmp(word(from, "devices_short").text, "none") != 0)
        fprintf(out, "          %s\n", word(from, "devices_short").text);
    if (cluster_size(arguments->cluster) > 1)
        print_ranks(out, from, measures->by_rank);
    if (arguments->repeat > 1)
        fprintf(out, "          the least of %" PRId64 "; the first took %.3f s\n",
                arguments->repeat, measures->first_factor_s);
    fprintf(out, "solve     %.3f s   %d right-hand side%s, %.0f refinement step%s\n",
            measures->solve_s, measures->right_hand_sides, plural(measures->right_hand_sides),
            steps, plural(steps));
    if (!arguments->rhs)
        fputs("          b was made up, as A times a vector, since there is no --rhs\n", out);
    fprintf(out, "inertia   %.0f positive, %.0f negative, %.0f zero\n", number(from, "positive"),
            number(from, "negative"), number(from, "zero"));
    if (number(from, "inertia_sure") == 0)
        fprintf(out, "          unsure: %s\n", word(from, "inertia_doubt").text);
    if (isnan(number(from, "backward_error")))
        fputs("accuracy  not checked\n", out);
    else
        fprintf(out, "accuracy  backward error %.1e, row by row %.1e; residual %.1e times b\n",
                number(from, "backward_error"), number(from, "componentwise_error"),
                number(from, "relative_residual"));
    fprintf(out, "memory    %.0f MB at the peak\n", peak_mb());
    if (arguments->digest)
        fprintf(out, "digests   factor %s, solution %s\n", measures->factor_digest,
                measures->solution_digest);
    if (arguments->profile)
        print_profile(out, from.factor, measures->serial_task_s);
}

void print_fact(const char *name, const char *text)
{
    printf("%-20s %s\n", name, text);
}

void print_system(void)
{
    const struct source from = {0};
    char text[SPICA_TEXT_SIZE];
    const spica_description *statistic;
    for (int s = 0; (statistic = spica_describe_statistic(s)); s++)
        if (statistic->scope == SPICA_SCOPE_SYSTEM && get_text(from, statistic->name, text) >= 0)
            print_fact(statistic->name, text);
}

/* ---- Reports --------------------------------------------------------------------------------- */

void report_system(const struct arguments *arguments)
{
    const struct source from = {0};
    if (arguments->json) {
        json_statistics(from, SPICA_SCOPE_SYSTEM, SPICA_SCOPE_SYSTEM);
        json_end();
    } else {
        print_system();
    }
}

void report_analysis(const struct arguments *arguments, const spica_analysis *analysis,
                     const struct cluster_forecast *forecast)
{
    const struct source from = {.analysis = analysis};
    if (arguments->json) {
        json_statistics(from, SPICA_SCOPE_ANALYSIS, SPICA_SCOPE_ANALYSIS);
        if (forecast)
            json_forecast(forecast);
        json_real("peak_mb", peak_mb());
        json_end();
    } else {
        FILE *out = report_stream(arguments);
        print_analysis(out, from);
        fprintf(out, "memory    %.1f MB predicted for the factorization%s\n",
                number(from, "predicted_mb"), forecast ? " on rank 0" : "");
        if (forecast)
            print_forecast(out, from, forecast);
    }
}

void report_solve(const struct arguments *arguments, const spica_factor *factor,
                  const struct measures *measures)
{
    const struct source from = {.factor = factor};
    if (arguments->json)
        json_solve(from, measures, arguments);
    else
        print_solve(report_stream(arguments), from, measures, arguments);
}

void report_failure(const struct arguments *arguments, spica_status status)
{
    fprintf(stderr, "spica: %s\n", spica_message());
    if (arguments->json && !json_has_ended()) {
        json_begin(spica_status_name(status));
        json_text("message", spica_message());
        json_end();
    }
}
