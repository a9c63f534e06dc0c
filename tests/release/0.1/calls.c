/* A program written against Spica 0.1, which uses all of <spica/spica.h>. */
#include <spica/spica.h>

#include "expect.h"

#include <string.h>

#define PINNED(name, value) _Static_assert((name) == (value), #name " has changed")
PINNED(SPICA_OK, 0);
PINNED(SPICA_WARNING_SINGULAR, 1);
PINNED(SPICA_WARNING_PERTURBED, 2);
PINNED(SPICA_ERROR_ARGUMENT, -1);
PINNED(SPICA_ERROR_INPUT, -2);
PINNED(SPICA_ERROR_PATTERN, -3);
PINNED(SPICA_ERROR_STATE, -4);
PINNED(SPICA_ERROR_MEMORY, -5);
PINNED(SPICA_ERROR_RESOURCE, -6);
PINNED(SPICA_ERROR_CANCELLED, -7);
PINNED(SPICA_ERROR_NOT_DEFINITE, -8);
PINNED(SPICA_ERROR_OVERFLOW, -9);
PINNED(SPICA_ERROR_ACCURACY, -10);
PINNED(SPICA_ERROR_INCONSISTENT, -11);
PINNED(SPICA_CSC, 0);
PINNED(SPICA_CSR, 1);
PINNED(SPICA_TRIPLETS, 2);
PINNED(SPICA_LOWER, 0);
PINNED(SPICA_UPPER, 1);
PINNED(SPICA_BOTH, 2);
PINNED(SPICA_EITHER, 3);
PINNED(SPICA_FORWARD, 0);
PINNED(SPICA_DIAGONAL, 1);
PINNED(SPICA_BACKWARD, 2);
PINNED(SPICA_PIECE_L, 0);
PINNED(SPICA_PIECE_D, 1);
PINNED(SPICA_PIECE_P, 2);
PINNED(SPICA_SCOPE_SYSTEM, 0);
PINNED(SPICA_SCOPE_ANALYSIS, 1);
PINNED(SPICA_SCOPE_FACTOR, 2);
PINNED(SPICA_SCOPE_SOLVE, 3);
_Static_assert(SPICA_VERSION_MAJOR > 0 || SPICA_VERSION_MINOR >= 1, "the version has gone back");
_Static_assert(SPICA_TEXT_SIZE >= 1024, "SPICA_TEXT_SIZE has shrunk");

/* The fields are given by position, so that their order is pinned too. */
static const spica_matrix A = {3, 0, ROWS, OFFSETS, VALUES, SPICA_CSC, SPICA_LOWER, 0, 0, 0, {0}};

static int count_calls(void *context, const char *phase, double done)
{
    *(int *)context += phase[0] && done >= 0 && done <= 1;
    return 0;
}

static int cancel(void *context, const char *phase, double done)
{
    (void)context, (void)phase, (void)done;
    return 1;
}

/* Frees the options, and returns a factor of A. */
static spica_factor *factor_with(spica_options *options)
{
    spica_analysis *analysis = NULL;
    spica_factor *factor = NULL;
    OK(spica_analyse(&A, options, &analysis));
    OK(spica_factor_create(analysis, options, &factor));
    spica_analysis_free(analysis);
    spica_options_free(options);
    OK(spica_factorize(factor, &A));
    return factor;
}

static void statuses(void)
{
    static const char *const names[] = {"inconsistent",  "inaccurate",   "overflow",
                                        "not_definite",  "cancelled",    "resource_failure",
                                        "out_of_memory", "wrong_state",  "wrong_pattern",
                                        "bad_input",     "bad_argument", "ok",
                                        "singular",      "perturbed"};
    for (int s = SPICA_ERROR_INCONSISTENT; s <= SPICA_WARNING_PERTURBED; s++)
        EXPECT(strcmp(spica_status_name((spica_status)s), names[s - SPICA_ERROR_INCONSISTENT]) ==
               0);

    const double indefinite[] = {4, 1, 4, 1, -4}, singular[] = {1, 1, 1, 0, 1};
    const double in_range[] = {1, 1, 1};
    double x[3];
    int64_t column = -1;
    spica_matrix a = A;
    a.values = singular;
    EXPECT(spica_solve_system(&a, NULL, 1, in_range, x) == SPICA_WARNING_SINGULAR);
    EXPECT(spica_solve_system(&a, NULL, 1, B, x) == SPICA_ERROR_INCONSISTENT);
    a.values = indefinite;
    spica_factor *factor = factor_with(NULL);
    OK(spica_factor_set_option(factor, "kind", "spd"));
    EXPECT(spica_factorize(factor, &a) == SPICA_ERROR_NOT_DEFINITE && spica_message()[0]);
    OK(spica_factor_failed_column(factor, &column));
    EXPECT(column == 2);
    EXPECT(spica_solve(factor, 1, B, 3, x, 3) == SPICA_ERROR_STATE);
    OK(spica_factor_set_progress(factor, cancel, NULL));
    EXPECT(spica_factorize(factor, &A) == SPICA_ERROR_CANCELLED);
    spica_factor_free(factor);
}

static void layouts(void)
{
    const int64_t wide_offsets[] = {0, 2, 4, 5}, i[] = {1, 1, 2, 3, 3}, j[] = {1, 2, 2, 2, 3};
    const int32_t all_offsets[] = {0, 2, 5, 7}, all_rows[] = {0, 1, 0, 1, 2, 1, 2};
    const double all_values[] = {4, 1, 1, 4, 1, 1, 4};
    const spica_matrix views[] = {
        A,
        {.n = 3,
         .rows = wide_offsets,
         .columns = ROWS,
         .values = VALUES,
         .layout = SPICA_CSR,
         .triangle = SPICA_UPPER,
         .offset_bits = 64},
        {.n = 3,
         .entries = 5,
         .rows = i,
         .columns = j,
         .values = VALUES,
         .layout = SPICA_TRIPLETS,
         .triangle = SPICA_EITHER,
         .base = 1,
         .index_bits = 64},
        {.n = 3,
         .rows = all_rows,
         .columns = all_offsets,
         .values = all_values,
         .triangle = SPICA_BOTH},
    };
    for (int v = 0; v < 4; v++) {
        double x[3] = {0};
        OK(spica_solve_system(&views[v], NULL, 1, B, x));
        EXPECT(near(3, x, X));
    }
}

static void settings(void)
{
    const int32_t order[] = {2, 1, 0};
    const double scale[] = {2, 4, 8};
    char text[SPICA_TEXT_SIZE] = "";
    double got[3] = {0};
    int calls = 0;
    const spica_progress progress = count_calls;
    spica_options *options = NULL;
    OK(spica_options_create(&options));
    OK(spica_options_set(options, "kind", "indefinite"));
    EXPECT(spica_options_set(options, "kind", "purple") == SPICA_ERROR_ARGUMENT);
    OK(spica_options_set_number(options, "tile", 16));
    OK(spica_options_get(options, "tile", text, sizeof text));
    EXPECT(strcmp(text, "16") == 0);
    OK(spica_options_set_order(options, 3, order));
    OK(spica_options_set_progress(options, progress, &calls));
    spica_factor *factor = factor_with(options);
    EXPECT(calls > 0);
    OK(spica_factor_statistic_text(factor, "ordering", text, sizeof text));
    EXPECT(strcmp(text, "given") == 0);
    OK(spica_factor_set_number(factor, "refine", 3));
    OK(spica_factor_get_option(factor, "refine", text, sizeof text));
    EXPECT(strcmp(text, "3") == 0);
    OK(spica_factor_set_scaling(factor, scale));
    OK(spica_factorize(factor, &A));
    OK(spica_factor_scaling(factor, got));
    EXPECT(near(3, got, scale));
    spica_factor_free(factor);
}

static void solves(void)
{
    double x[3] = {0}, y[3] = {0};
    spica_factor *factor = factor_with(NULL);
    OK(spica_solve(factor, 1, B, 3, x, 3));
    EXPECT(near(3, x, X));
    spica_stop_workers();
    OK(spica_solve_part(factor, SPICA_FORWARD, 1, B, 3, y, 3));
    OK(spica_solve_part(factor, SPICA_DIAGONAL, 1, y, 3, x, 3));
    OK(spica_solve_part(factor, SPICA_BACKWARD, 1, x, 3, y, 3));
    EXPECT(near(3, y, X));
    spica_factor_free(factor);
}

static void extracts(void)
{
    const double ones[] = {1, 1, 1}, zeros[] = {0, 0, 0}, log_56 = 4.02535169073515;
    const double inverse[] = {15. / 56, -4. / 56, 16. / 56, -4. / 56, 15. / 56};
    double first[6] = {0}, second[3] = {1}, number = 0;
    int32_t order[3] = {0}, rows[6] = {0};
    int64_t offsets[4] = {0};
    int sign = 0;
    spica_factor *factor = factor_with(NULL);
    OK(spica_factor_determinant(factor, &sign, &number));
    EXPECT(sign == 1 && near(1, &number, &log_56));
    OK(spica_factor_condition(factor, &number));
    EXPECT(number > 1 && number < 3);
    OK(spica_factor_pivots(factor, first, second));
    EXPECT(near(3, first, ones) && near(3, second, zeros));
    OK(spica_factor_inverse_diagonal(factor, first));
    EXPECT(near(3, first, (const double[]){inverse[0], inverse[2], inverse[4]}));
    OK(spica_factor_inverse_entries(factor, &A, first));
    EXPECT(near(5, first, inverse));
    OK(spica_factor_export(factor, SPICA_PIECE_L, offsets, NULL, NULL));
    EXPECT(offsets[3] == 5 || offsets[3] == 6);
    OK(spica_factor_export(factor, SPICA_PIECE_D, offsets, rows, first));
    EXPECT(offsets[3] == 3 && near(3, first, ones));
    OK(spica_factor_order(factor, order));
    OK(spica_factor_export(factor, SPICA_PIECE_P, offsets, rows, first));
    for (int j = 0; j < 3; j++)
        EXPECT(rows[j] >= 0 && rows[j] < 3 && order[rows[j]] == j);
    spica_factor_free(factor);
}

static void schur(void)
{
    const int32_t kept = 2;
    const double complement = 56. / 15, condensed = 56. / 5;
    double c = 0, g = 0, x[3] = {0};
    spica_options *options = NULL;
    OK(spica_options_create(&options));
    OK(spica_options_set_schur(options, 1, &kept));
    spica_factor *factor = factor_with(options);
    OK(spica_schur_complement(factor, &c, 1));
    OK(spica_schur_condense(factor, 1, B, 3, &g, 1));
    OK(spica_schur_expand(factor, 1, B, 3, &X[2], 1, x, 3));
    EXPECT(near(1, &c, &complement) && near(1, &g, &condensed) && near(3, x, X));
    spica_factor_free(factor);
}

static void statistics(void)
{
    char text[SPICA_TEXT_SIZE] = "";
    double value = 0;
    spica_analysis *analysis = NULL;
    OK(spica_analyse(&A, NULL, &analysis));
    OK(spica_analysis_statistic(analysis, "n", &value));
    OK(spica_analysis_statistic_text(analysis, "entries", text, sizeof text));
    EXPECT(value == 3 && strcmp(text, "5") == 0);
    spica_analysis_free(analysis);
    OK(spica_system_statistic("cores", &value));
    OK(spica_system_statistic_text("version", text, sizeof text));
    EXPECT(value >= 1 && strcmp(text, spica_version()) == 0);
    OK(spica_digest(3, X, text, sizeof text));
    EXPECT(strcmp(text, "f96c54ae1799825f") == 0);

    const spica_description *about;
    int found = 0;
    for (int i = 0; (about = spica_describe_option(i)); i++)
        found += strcmp(about->name, "kind") == 0 && strstr(about->values, "spd") &&
                 strcmp(about->initial, "auto") == 0 && about->help[0] &&
                 about->scope == SPICA_SCOPE_FACTOR;
    for (int i = 0; (about = spica_describe_statistic(i)); i++)
        found += strcmp(about->name, "n") == 0 && !about->initial;
    EXPECT(found == 2);
}

static void profile(void)
{
    double tasks = 0, flops = 0;
    spica_options *options = NULL;
    OK(spica_options_create(&options));
    OK(spica_options_set(options, "profile", "on"));
    spica_factor *factor = factor_with(options);
    OK(spica_factor_statistic(factor, "tasks", &tasks));
    int64_t count = 0;
    for (const spica_task *task; (task = spica_factor_task(factor, count)); count++) {
        EXPECT(task->type[0] && task->node >= 0 && task->node < 3);
        EXPECT(task->priority >= 0 && task->priority <= task->top_priority);
        EXPECT(strcmp(task->device, "cpu") == 0 && task->worker >= 0);
        EXPECT(task->start >= 0 && task->end >= task->start);
        flops += task->flops;
    }
    EXPECT(count == (int64_t)tasks && flops > 0);
    spica_factor_free(factor);
}

/* The call is cancelled, since the test of the command makes a whole calibration. */
static void calibration(void)
{
    spica_options *options = NULL;
    OK(spica_options_create(&options));
    OK(spica_options_set(options, "tile", "8"));
    OK(spica_options_set_progress(options, cancel, NULL));
    EXPECT(spica_calibrate(options) == SPICA_ERROR_CANCELLED);
    spica_options_free(options);
}

int main(void)
{
    puts("1..9");
    run("statuses", statuses);
    run("layouts", layouts);
    run("settings", settings);
    run("solves", solves);
    run("extracts", extracts);
    run("Schur complements", schur);
    run("statistics", statistics);
    run("a profile", profile);
    run("calibration", calibration);
    return failures > 0;
}
