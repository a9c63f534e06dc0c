/* The public entry points of the three phases: analysis, factorization and solve. Their contracts
 * are in spica/spica.h.
 *
 * Most come in two parts. A static function checks the arguments and does the work, and may return
 * at any failure. Its wrapper sets the floating-point environment, cleans up, and ends with
 * cluster_finish(), which gives all MPI ranks the same status (runtime/cluster.h). */
#include "lib/api/phases.h"

#include "base/hash.h"
#include "base/status.h"
#include "config.h"
#include "lib/analyse/matched.h"
#include "lib/api/arithmetic.h"
#include "lib/api/options.h"
#include "lib/api/state.h"
#include "lib/api/text.h"
#include "lib/distribute/broadcast.h"
#include "lib/distribute/gather.h"
#include "lib/matrix/view.h"

#include <inttypes.h>

const char *spica_version(void)
{
    return SPICA_VERSION;
}

/* Checks that all ranks are in the same call, with the same options and the same `hash`, which
 * covers any arguments that must agree. */
static spica_status compare_calls(const struct settings *settings, const char *call, uint64_t hash)
{
    if (!settings->cluster)
        return SPICA_OK;
    hash = hash_word(hash_bytes(hash, call, strlen(call)), settings_hash(settings));
    return cluster_compare(settings->cluster, hash,
                           "the ranks differ in their call, or in an option or an argument that "
                           "must be the same on all");
}

/* Fills a zeroed `guide` with the order and the Schur variables that the options give, if any. The
 * order is borrowed; the caller frees guide->schur. */
static spica_status read_guide(const spica_options *options, const spica_matrix *a, int ranks,
                               struct guide *guide)
{
    if (!options)
        return SPICA_OK;
    guide->order = options->order.item;
    if (guide->order && options->order.count != a->n)
        return FAIL(SPICA_ERROR_ARGUMENT, "the order has %" PRId64 " items, not %" PRId64,
                    options->order.count, a->n);
    if (options->schur.item && ranks > 1)
        return FAIL(SPICA_ERROR_ARGUMENT, "a Schur complement needs a factor that is on one rank");
    return schur_make(&guide->schur, (int32_t)a->n, options->schur.count, options->schur.item,
                      a->base);
}

/* Gathers A on rank 0, analyses it there, and broadcasts the analysis. The caller frees `whole`
 * and, after a failure, `*analysis`. */
static spica_status analyse(const struct settings *settings, const spica_matrix *a,
                            const spica_options *options, struct gathered *whole,
                            spica_analysis **analysis)
{
    TRY(compare_calls(settings, "analyse", 0));
    TRY(gather_matrix(settings->cluster, a, false, whole));
    struct guide guide = {0};
    spica_status status =
        read_guide(options, &whole->view, cluster_size(settings->cluster), &guide);
    if (status == SPICA_OK && cluster_rank(settings->cluster) <= 0)
        status = analyse_view(&whole->view, settings, guide, analysis);
    schur_free(&guide.schur);
    return status < 0 ? status : broadcast_analysis(settings, analysis);
}

spica_status analyse_on(struct cluster *cluster, const spica_matrix *a,
                        const spica_options *options, spica_analysis **analysis)
{
    if (!analysis)
        return cluster_finish(cluster, require(analysis, "the place for the analysis"));
    *analysis = NULL;
    struct settings settings = options_settings(options);
    settings.cluster = cluster;
    struct gathered whole = {0};
    const fenv_t callers = enter_default_arithmetic();
    const spica_status status =
        cluster_finish(cluster, analyse(&settings, a, options, &whole, analysis));
    gathered_free(&whole);
    if (status < 0) {
        analysis_release(*analysis);
        *analysis = NULL;
    }
    return leave_default_arithmetic(&callers, status);
}

spica_status spica_analyse(const spica_matrix *a, const spica_options *options,
                           spica_analysis **analysis)
{
    return analyse_on(NULL, a, options, analysis);
}

void spica_analysis_free(spica_analysis *analysis)
{
    analysis_release(analysis);
}

/* The new factor takes the options of the analysis phase from `analysis`, whatever `options`
 * say. */
static spica_status create_factor(const spica_analysis *analysis, const spica_options *options,
                                  spica_factor **factor)
{
    TRY(require(factor, "the place for the factor"));
    *factor = NULL;
    TRY(require(analysis, "the analysis"));
    struct settings settings = options ? options->settings : analysis->settings;
    if (settings.reproducible != REPRODUCIBLE_OFF &&
        settings.reproducible != analysis->settings.reproducible)
        return FAIL(SPICA_ERROR_ARGUMENT, "reproducible must be the same for the analysis too");
    settings_copy_scope(&settings, &analysis->settings, SPICA_SCOPE_ANALYSIS);
    settings.cluster = analysis->settings.cluster;
    return factor_create(analysis, &settings, factor);
}

spica_status spica_factor_create(const spica_analysis *analysis, const spica_options *options,
                                 spica_factor **factor)
{
    const spica_status status = cluster_finish(analysis ? analysis->settings.cluster : NULL,
                                               create_factor(analysis, options, factor));
    if (status < 0 && factor) {
        factor_free(*factor);
        *factor = NULL;
    }
    return status;
}

void spica_factor_free(spica_factor *factor)
{
    factor_free(factor);
}

spica_status spica_factor_set_option(spica_factor *factor, const char *name, const char *value)
{
    TRY(require(factor, "the factor"));
    return settings_set(factor_change_settings(factor), SPICA_SCOPE_FACTOR, name, value);
}

spica_status spica_factor_set_number(spica_factor *factor, const char *name, double value)
{
    char text[SPICA_TEXT_SIZE];
    format_number(value, text);
    return spica_factor_set_option(factor, name, text);
}

spica_status spica_factor_get_option(const spica_factor *factor, const char *name, char *text,
                                     size_t size)
{
    TRY(require(factor, "the factor"));
    return settings_get(&factor->settings, name, text, size);
}

spica_status spica_factor_set_progress(spica_factor *factor, spica_progress progress, void *context)
{
    TRY(require(factor, "the factor"));
    factor->settings.progress = (struct progress){progress, context};
    return SPICA_OK;
}

spica_status spica_factor_set_scaling(spica_factor *factor, const double *scale)
{
    TRY(require(factor, "the factor"));
    const struct pattern *pattern = &factor->analysis->pattern;
    return scaler_give(&factor->scaler, pattern->n, pattern->base, scale);
}

/* Gathers A on rank 0, in `whole`, which the caller frees, and factors it. Scale factors that the
 * user has given must be the same on all ranks. */
static spica_status factorize(spica_factor *factor, const spica_matrix *a, struct gathered *whole)
{
    const double *scale = factor->settings.cluster ? factor->scaler.given : NULL;
    const size_t scale_bytes = factor->analysis->pattern.n * sizeof *scale;
    TRY(compare_calls(&factor->settings, "factor", scale ? hash_bytes(0, scale, scale_bytes) : 0));
    TRY(gather_matrix(factor->settings.cluster, a, true, whole));
    return factor_compute(factor, &whole->view);
}

spica_status spica_factorize(spica_factor *factor, const spica_matrix *a)
{
    TRY(require(factor, "the factor"));
    factor->ready = false;
    factor->failed_variable = -1;
    struct gathered whole = {0};
    const fenv_t callers = enter_default_arithmetic();
    const spica_status status =
        cluster_finish(factor->settings.cluster, factorize(factor, a, &whole));
    gathered_free(&whole);
    factor->ready = status >= 0;
    if (status < 0 && factor->settings.cluster && status != SPICA_ERROR_NOT_DEFINITE)
        factor_forget(factor); /* what the ranks keep for the next call may now differ */
    return leave_default_arithmetic(&callers, status);
}

static spica_status solve(const spica_factor *factor, struct operation operation,
                          const struct own_rows *rows, const struct columns *columns)
{
    const struct settings *settings = &factor->settings;
    const struct own_rows own = rows ? *rows : (struct own_rows){factor->analysis->pattern.n, NULL};
    TRY(require_solvable(factor));
    TRY(require_whole(factor));
    if (own.count < 0)
        return FAIL(SPICA_ERROR_ARGUMENT, "the number of rows is negative");
    if (rows && own.count > 0)
        TRY(require(own.variable, "the list of variables"));
    TRY(require_columns(own.count, columns, settings->cluster != NULL));
    if ((unsigned)operation.part > SPICA_BACKWARD)
        return FAIL(SPICA_ERROR_ARGUMENT, "there is no part %d of a solve", (int)operation.part);
    TRY(compare_calls(settings, "solve",
                      hash_word(hash_word(0, operation.kind), operation.part) + columns->count));
    if (settings->cluster || rows)
        return solve_summed(factor, operation, own, columns);
    return solve_columns(factor, operation, columns);
}

spica_status solve_on(const spica_factor *factor, struct operation operation,
                      const struct own_rows *rows, const struct columns *columns)
{
    TRY(require(factor, "the factor"));
    const fenv_t callers = enter_default_arithmetic();
    return leave_default_arithmetic(
        &callers,
        cluster_finish(factor->settings.cluster, solve(factor, operation, rows, columns)));
}

spica_status spica_solve(const spica_factor *factor, int64_t count, const double *b, int64_t ldb,
                         double *x, int64_t ldx)
{
    return solve_on(factor, (struct operation){.kind = SOLVE_SYSTEM}, NULL,
                    &(struct columns){count, b, ldb, x, ldx});
}

spica_status spica_apply_inverse(const spica_factor *factor, int64_t count, const double *b,
                                 int64_t ldb, double *x, int64_t ldx)
{
    return solve_on(factor, (struct operation){.kind = APPLY_INVERSE}, NULL,
                    &(struct columns){count, b, ldb, x, ldx});
}

spica_status spica_solve_part(const spica_factor *factor, spica_part part, int64_t count,
                              const double *b, int64_t ldb, double *x, int64_t ldx)
{
    return solve_on(factor, (struct operation){APPLY_PART, part}, NULL,
                    &(struct columns){count, b, ldb, x, ldx});
}

/* Checks A, b and x before the analysis, so that a bad argument does not waste a factorization. */
static spica_status check_system(bool on_cluster, const spica_matrix *a, int64_t count,
                                 const double *b, double *x)
{
    if (a || !on_cluster)
        TRY(view_check(a, true));
    const int64_t n = a ? a->n : 0;
    return require_columns(n, &(struct columns){count, b, n, x, n}, on_cluster);
}

spica_status solve_system_on(struct cluster *cluster, const spica_matrix *a,
                             const spica_options *options, int64_t count, const double *b,
                             double *x)
{
    TRY(cluster_finish(cluster, check_system(cluster != NULL, a, count, b, x)));
    spica_analysis *analysis;
    spica_factor *factor;
    TRY(analyse_on(cluster, a, options, &analysis));
    spica_status status = spica_factor_create(analysis, NULL, &factor);
    if (status >= 0)
        status = spica_factorize(factor, a);
    if (status >= 0)
        status = spica_solve(factor, count, b, analysis->pattern.n, x, analysis->pattern.n);
    spica_factor_free(factor);
    spica_analysis_free(analysis);
    return status;
}

spica_status spica_solve_system(const spica_matrix *a, const spica_options *options, int64_t count,
                                const double *b, double *x)
{
    return solve_system_on(NULL, a, options, count, b, x);
}

void spica_stop_workers(void)
{
    runtime_stop();
}
