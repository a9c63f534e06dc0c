/* The checks of arguments and of a factor's state that the entry points share. */
#include "lib/api/state.h"

#include <inttypes.h>

spica_status require_solvable(const spica_factor *factor)
{
    TRY(require_ready(factor));
    if (runtime_simulates())
        return FAIL(SPICA_ERROR_STATE, "this build only simulates its tasks, so it cannot solve");
    return settings_check(&factor->settings);
}

spica_status require_whole(const spica_factor *factor)
{
    if (factor->analysis->schur.holds)
        return FAIL(SPICA_ERROR_STATE, "the factor holds a Schur complement, not all of A; see "
                                       "spica_schur_condense() and spica_schur_expand()");
    return SPICA_OK;
}

spica_status require_block(const char *what, const double *block, int64_t rows, int64_t count,
                           int64_t ld)
{
    if (count < 0)
        return FAIL(SPICA_ERROR_ARGUMENT, "the number of right-hand sides is negative");
    if (rows == 0 || count == 0)
        return SPICA_OK;
    TRY(require(block, what));
    if (ld < rows)
        return FAIL(SPICA_ERROR_ARGUMENT,
                    "the leading dimension of %s is less than its %" PRId64 " rows", what, rows);
    return SPICA_OK;
}

spica_status require_columns(int64_t rows, const struct columns *columns, bool on_cluster)
{
    TRY(require_block("b", columns->b, on_cluster && !columns->b ? 0 : rows, columns->count,
                      columns->ldb));
    TRY(require_block("x", columns->x, on_cluster && !columns->x ? 0 : rows, columns->count,
                      columns->ldx));
    if (rows > 0 && columns->count > 0 && columns->x && columns->x == columns->b &&
        columns->ldx != columns->ldb)
        return FAIL(SPICA_ERROR_ARGUMENT, "x is b, but their leading dimensions differ");
    return SPICA_OK;
}
