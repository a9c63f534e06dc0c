/* The public entry points that compute more from a factor: a condition estimate, the null space,
 * entries of A^-1, the matrices L, D and P, and Schur complements. Their contracts are in
 * spica/spica.h. This file checks the arguments; lib/extract/ and lib/singular/ do the work. */
#include "lib/api/arithmetic.h"
#include "lib/api/state.h"
#include "lib/extract/complement.h"
#include "lib/extract/condition.h"
#include "lib/extract/reordered.h"
#include "lib/extract/selected.h"
#include "lib/matrix/view.h"
#include "lib/singular/null_space.h"

#include <inttypes.h>

/* Fails if the factor is spread over several MPI ranks. `what` names the request in the message. */
static spica_status require_one_rank(const spica_factor *factor, const char *what)
{
    if (factor->analysis->plan.ranks > 1)
        return FAIL(SPICA_ERROR_STATE, "%s needs a factor that is on one rank", what);
    return SPICA_OK;
}

static spica_status condition(const spica_factor *factor, double *estimate)
{
    TRY(require_solvable(factor));
    TRY(require_whole(factor));
    TRY(require(estimate, "the place for the estimate"));
    return estimate_condition(factor, estimate);
}

spica_status spica_factor_condition(const spica_factor *factor, double *estimate)
{
    TRY(require(factor, "the factor"));
    const fenv_t callers = enter_default_arithmetic();
    return leave_default_arithmetic(
        &callers, cluster_finish(factor->settings.cluster, condition(factor, estimate)));
}

static spica_status null_space(const spica_factor *factor, int64_t count, double *basis, int64_t ld)
{
    TRY(require_solvable(factor));
    TRY(require_whole(factor));
    const int64_t n = factor->analysis->pattern.n, zeros = factor->tally.zero;
    if (count < zeros)
        return FAIL(SPICA_ERROR_ARGUMENT,
                    "the null space has %" PRId64 " dimensions, but there is room for %" PRId64,
                    zeros, count);
    TRY(require_block("the basis", basis, n, zeros, ld));
    return zeros > 0 ? null_space_write(factor, &(struct block){n, ld, (int32_t)zeros, basis})
                     : SPICA_OK;
}

spica_status spica_factor_null_space(const spica_factor *factor, int64_t count, double *basis,
                                     int64_t ld)
{
    TRY(require(factor, "the factor"));
    const fenv_t callers = enter_default_arithmetic();
    return leave_default_arithmetic(
        &callers, cluster_finish(factor->settings.cluster, null_space(factor, count, basis, ld)));
}

/* Writes the entries of A^-1 at those of the checked view `where`, or its diagonal if that is
 * null. */
static spica_status invert(const spica_factor *factor, const spica_matrix *where, double *values)
{
    TRY(require_solvable(factor));
    TRY(require_whole(factor));
    TRY(require_one_rank(factor, "the selected inverse"));
    if (factor->layout.pivoted)
        return FAIL(SPICA_ERROR_STATE, "the selected inverse needs a Cholesky factor, not LDL^T");
    if ((where ? view_entries(where) : factor->analysis->pattern.n) > 0)
        TRY(require(values, "the place for the entries"));
    const fenv_t callers = enter_default_arithmetic();
    return leave_default_arithmetic(&callers, selected_inverse(factor, where, values));
}

spica_status spica_factor_inverse_diagonal(const spica_factor *factor, double *diagonal)
{
    return invert(factor, NULL, diagonal);
}

spica_status spica_factor_inverse_entries(const spica_factor *factor, const spica_matrix *where,
                                          double *values)
{
    TRY(view_check(where, false));
    return invert(factor, where, values);
}

spica_status spica_factor_export(const spica_factor *factor, spica_piece piece, int64_t *offsets,
                                 int32_t *rows, double *values)
{
    TRY(require_solvable(factor));
    TRY(require_whole(factor));
    TRY(require_one_rank(factor, "an export"));
    TRY(require(offsets, "the place for the offsets"));
    if ((unsigned)piece > SPICA_PIECE_P)
        return FAIL(SPICA_ERROR_ARGUMENT, "there is no piece %d of a factor", (int)piece);
    if (!rows != !values)
        return FAIL(SPICA_ERROR_ARGUMENT, "give room for both the rows and the values, or neither");
    return export_as_reported(factor, piece, offsets, rows, values);
}

static spica_status require_schur(const spica_factor *factor)
{
    TRY(require_solvable(factor));
    if (!factor->analysis->schur.holds)
        return FAIL(SPICA_ERROR_STATE,
                    "the analysis was given no variables for a Schur complement");
    return SPICA_OK;
}

spica_status spica_schur_complement(const spica_factor *factor, double *c, int64_t ldc)
{
    TRY(require_schur(factor));
    const int32_t m = factor->analysis->schur.count;
    TRY(require_block("c", c, m, m, ldc));
    const fenv_t callers = enter_default_arithmetic();
    return leave_default_arithmetic(&callers, complement_write(factor, c, ldc));
}

spica_status spica_schur_condense(const spica_factor *factor, int64_t count, const double *b,
                                  int64_t ldb, double *g, int64_t ldg)
{
    TRY(require_schur(factor));
    TRY(require_block("b", b, factor->analysis->pattern.n, count, ldb));
    TRY(require_block("g", g, factor->analysis->schur.count, count, ldg));
    const fenv_t callers = enter_default_arithmetic();
    return leave_default_arithmetic(
        &callers, complement_condense(factor, &(struct columns){count, b, ldb, g, ldg}));
}

spica_status spica_schur_expand(const spica_factor *factor, int64_t count, const double *b,
                                int64_t ldb, const double *y, int64_t ldy, double *x, int64_t ldx)
{
    const struct columns columns = {count, b, ldb, x, ldx};
    TRY(require_schur(factor));
    TRY(require_columns(factor->analysis->pattern.n, &columns, false));
    TRY(require_block("y", y, factor->analysis->schur.count, count, ldy));
    const fenv_t callers = enter_default_arithmetic();
    return leave_default_arithmetic(&callers, complement_expand(factor, &columns, y, ldy));
}
