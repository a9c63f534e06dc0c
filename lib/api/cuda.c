/* The public entry points of spica/cuda.h. The values are scaled and checked on the host, and
 * refinement is steered there, so each call copies its arrays to the host and makes the call of
 * spica.h. */
#include "spica/cuda.h"

#include "base/memory.h"
#include "cuda/arrays.h"
#include "lib/api/state.h"
#include "lib/matrix/view.h"

static spica_status require_usable(const spica_factor *factor, void *stream)
{
    if (factor->settings.cluster)
        return FAIL(SPICA_ERROR_ARGUMENT, "a factor on MPI ranks takes no device pointers");
    return cuda_require_stream(stream);
}

/* Copies the view's values to `*values`, which the caller frees. */
static spica_status fetch_values(const spica_factor *factor, const spica_matrix *a, void *stream,
                                 double **values)
{
    TRY(require_usable(factor, stream));
    TRY(require(a, "the matrix"));
    TRY(cuda_require_readable("the array of rows", a->rows));
    TRY(cuda_require_readable("the array of columns", a->columns));
    TRY(view_check(a, true));
    *values = allocate(view_entries(a), sizeof **values);
    if (!*values)
        return SPICA_ERROR_MEMORY;
    const size_t bytes = view_entries(a) * sizeof **values;
    TRY(cuda_require_known("the array of values", a->values, bytes));
    return cuda_copy_columns((struct column_copy){*values, a->values, bytes, bytes, bytes, 1},
                             stream);
}

spica_status spica_cuda_factorize(spica_factor *factor, const spica_matrix *a,
                                  struct CUstream_st *stream)
{
    TRY(require(factor, "the factor"));
    factor->ready = false;
    factor->failed_variable = -1;
    double *values = NULL;
    spica_status status = fetch_values(factor, a, stream, &values);
    if (status == SPICA_OK) {
        spica_matrix on_host = *a;
        on_host.values = values;
        status = spica_factorize(factor, &on_host);
    }
    free(values);
    return status;
}

/* Checks a column-major array on a device, n by `count`, which is not empty. */
static spica_status require_device_block(const char *what, const double *block, int64_t n,
                                         int64_t count, int64_t ld)
{
    if (count - 1 > (PTRDIFF_MAX / (int64_t)sizeof *block - n) / ld)
        return FAIL(SPICA_ERROR_ARGUMENT, "%s would be larger than any memory", what);
    return cuda_require_known(what, block, ((count - 1) * ld + n) * sizeof *block);
}

static spica_status copy_block(double *to, int64_t to_ld, const double *from, int64_t from_ld,
                               int64_t n, int64_t count, void *stream)
{
    const size_t size = sizeof *to;
    return cuda_copy_columns(
        (struct column_copy){to, from, to_ld * size, from_ld * size, n * size, count}, stream);
}

/* Solves in place in `staged`, n by `count` on the host. */
static spica_status solve_staged(const spica_factor *factor, const struct columns *columns,
                                 double *staged, void *stream)
{
    const int64_t n = factor->analysis->pattern.n, count = columns->count;
    TRY(copy_block(staged, n, columns->b, columns->ldb, n, count, stream));
    const spica_status status = spica_solve(factor, count, staged, n, staged, n);
    if (has_solution(status))
        TRY(copy_block(columns->x, columns->ldx, staged, n, n, count, stream));
    return status;
}

spica_status spica_cuda_solve(const spica_factor *factor, int64_t count, const double *b,
                              int64_t ldb, double *x, int64_t ldx, struct CUstream_st *stream)
{
    const struct columns columns = {count, b, ldb, x, ldx};
    TRY(require(factor, "the factor"));
    TRY(require_usable(factor, stream));
    TRY(require_solvable(factor));
    const int64_t n = factor->analysis->pattern.n;
    TRY(require_columns(n, &columns, false));
    if (n == 0 || count == 0)
        return spica_solve(factor, count, NULL, n, NULL, n);
    TRY(require_device_block("b", b, n, count, ldb));
    TRY(require_device_block("x", x, n, count, ldx));
    double *staged = allocate(n * count, sizeof *staged);
    const spica_status status =
        staged ? solve_staged(factor, &columns, staged, stream) : SPICA_ERROR_MEMORY;
    free(staged);
    return status;
}
