/* Spica, through its public interface. Its settings are its options. */
#include "base/clock.h"
#include "bench/json.h"
#include "bench/problem.h"
#include "bench/solver.h"

#include <stdio.h>

static spica_matrix matrix;
static spica_options *options;
static spica_analysis *analysis;
static spica_factor *factor;

void solver_start(const struct sparse *a)
{
    matrix = sparse_view(a);
    insist(spica_options_create(&options));
}

void solver_set(const char *name, const char *value)
{
    insist(spica_options_set(options, name, value));
}

void solver_analyse(void)
{
    insist(spica_analyse(&matrix, options, &analysis));
}

bool solver_factor(void)
{
    if (!factor) {
        insist(spica_factor_create(analysis, options, &factor));
        insist(spica_factor_set_option(factor, "refine", "0"));
        insist(spica_factor_set_option(factor, "check", "off"));
    }
    insist(spica_factorize(factor, &matrix));
    return true;
}

static spica_status solve(const struct system *system)
{
    return spica_solve(factor, system->count, system->b, matrix.n, system->x, matrix.n);
}

void solver_solve(const struct system *system)
{
    insist(solve(system));
}

static void restore_option(const char *name)
{
    char value[SPICA_TEXT_SIZE];
    insist(spica_options_get(options, name, value, sizeof value));
    insist(spica_factor_set_option(factor, name, value));
}

/* A large error is a result like any other: the driver judges it. */
static void report_refined_solve(const struct system *system)
{
    restore_option("check");
    restore_option("refine");
    const double start = clock_seconds();
    const spica_status status = solve(system);
    json_number("refined_solve_s", clock_seconds() - start);
    if (status != SPICA_ERROR_ACCURACY)
        insist(status);
    json_number("refined_backward_error", system_error(system));
}

/* Prints a statistic, if the factor has it, as the field `prefix` + `name`. */
static void report_statistic(const char *prefix, const char *name)
{
    char field[SPICA_TEXT_SIZE];
    char text[SPICA_TEXT_SIZE];
    double number;
    snprintf(field, sizeof field, "%s%s", prefix, name);
    if (spica_factor_statistic(factor, name, &number) == SPICA_OK)
        json_number(field, number);
    else if (spica_factor_statistic_text(factor, name, text, sizeof text) == SPICA_OK)
        json_text(field, text);
}

void solver_report(const struct system *system)
{
    static const char *const common[] = {"flops", "positive", "negative", "zero", "delayed", NULL};
    report_refined_solve(system);
    for (int i = 0; common[i]; i++)
        report_statistic("", common[i]);
    for (int i = 0; spica_describe_statistic(i); i++)
        report_statistic("spica.", spica_describe_statistic(i)->name);
}

void solver_stop(void)
{
    spica_factor_free(factor);
    spica_analysis_free(analysis);
    spica_options_free(options);
}
