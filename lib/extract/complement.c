/* Block elimination of [A11 A12; A21 A22] [X1; X2] = [B1; B2], given a factorization of A11:
 *
 *     C  = A22 - A21 A11^-1 A12    the Schur complement
 *     G  = B2 - A21 A11^-1 B1      the condensed right-hand side, so that C X2 = G
 *     X1 = A11^-1 (B1 - A12 X2)    the expansion
 *
 * The factorization has left -A21 A11^-1 A12, scaled, in its Schur block, and A22 is added here.
 * The products with A21 and A12 are computed as residuals of the whole matrix. With such a factor,
 * solve_whole() solves A11 x1 = b1, with refinement, and sets x2 to zero. */
#include "lib/extract/complement.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/matrix/vectors.h"
#include "lib/solve/residual.h"
#include "lib/storage/blocks.h"

#include <inttypes.h>

/* Where read_tile() writes. `exponent` and `place` are indexed by the Schur block's columns. */
struct reading {
    const int *exponent;  /* of the power of two by which the column was scaled */
    const int32_t *place; /* the column's index in C */
    double *c;
    int64_t ldc;
};

/* Copies a tile of the Schur block to both triangles of C, and undoes its scaling. */
static void read_tile(void *context, const struct tile *tile)
{
    const struct reading *to = context;
    for (int32_t j = max32(0, tile->first_column); j < tile_columns(tile).end; j++) {
        const scalar *column = tile_column(tile, j - tile->first_column);
        for (int32_t i = max32(j, tile->first_row); i < tile_rows(tile).end; i++) {
            const double entry =
                ldexp(column[i - tile->first_row], -to->exponent[i] - to->exponent[j]);
            to->c[to->place[j] * to->ldc + to->place[i]] = entry;
            to->c[to->place[i] * to->ldc + to->place[j]] = entry;
        }
    }
}

spica_status complement_write(const spica_factor *factor, double *c, int64_t ldc)
{
    const spica_analysis *analysis = factor->analysis;
    const struct pattern *pattern = &analysis->pattern;
    const int32_t m = analysis->schur.count, interior = pattern->n - m;
    if (m == 0)
        return SPICA_OK;
    int32_t *place = allocate(m, sizeof *place);
    if (!place)
        return SPICA_ERROR_MEMORY;
    for (int32_t k = 0; k < m; k++)
        place[pattern->position[analysis->schur.variable[k]] - interior] = k;
    storage_visit_schur(&factor->layout, read_tile,
                        &(struct reading){factor->border.exponent, place, c, ldc});
    for (int32_t j = 0; j < m; j++) {
        for (int64_t e = pattern->start[interior + j]; e < pattern->start[interior + j + 1]; e++) {
            const int32_t i = place[pattern->position[pattern->variable[e]] - interior];
            c[place[j] * ldc + i] += factor->values[e];
            c[i * ldc + place[j]] = c[place[j] * ldc + i];
        }
    }
    free(place);
    for (int32_t j = 0; j < m; j++)
        if (!all_finite(c + j * ldc, m))
            return FAIL(SPICA_ERROR_OVERFLOW, "the Schur complement overflowed");
    return SPICA_OK;
}

/* Fails with SPICA_ERROR_INPUT if a column of x is not finite. `what` names x in the message. */
static spica_status check_finite(const spica_factor *factor, const char *what, const double *x,
                                 int32_t rows, int64_t count, int64_t ld)
{
    const int base = factor->analysis->pattern.base;
    for (int64_t c = 0; rows > 0 && c < count; c++)
        if (!all_finite(x + c * ld, rows))
            return FAIL(SPICA_ERROR_INPUT,
                        "column %" PRId64 " of %s (counting from %d) is not finite", c + base, what,
                        base);
    return SPICA_OK;
}

/* Sets the complement's variables in a vector to `values`, or to zero if that is null. */
static void set_schur_rows(const struct schur *schur, const double *values, double *x)
{
    for (int32_t k = 0; k < schur->count; k++)
        x[schur->variable[k]] = values ? values[k] : 0;
}

/* Solves for x = [A11^-1 b1; 0], and takes each column of G from the Schur rows of b - A x. `room`
 * has a vector of n doubles for each column, and two more. */
static spica_status condense(const spica_factor *factor, const struct columns *columns,
                             double *room)
{
    const struct schur *schur = &factor->analysis->schur;
    const int64_t n = factor->analysis->pattern.n;
    double *x = room + 2 * n;
    for (int64_t c = 0; c < columns->count; c++)
        set_schur_rows(schur, NULL,
                       memcpy(x + c * n, columns->b + c * columns->ldb, n * sizeof *x));
    const spica_status status = solve_whole(factor, &(struct columns){columns->count, x, n, x, n});
    for (int64_t c = 0; c < columns->count && has_solution(status); c++) {
        residual_of_all(factor, columns->b + c * columns->ldb, x + c * n, room, room + n);
        for (int32_t k = 0; k < schur->count; k++)
            columns->x[c * columns->ldx + k] = room[schur->variable[k]];
        if (schur->count > 0 && !all_finite(columns->x + c * columns->ldx, schur->count))
            return FAIL(SPICA_ERROR_OVERFLOW, "the condensed right-hand side overflowed");
    }
    return status;
}

spica_status complement_condense(const spica_factor *factor, const struct columns *columns)
{
    const int32_t n = factor->analysis->pattern.n;
    if (n == 0)
        return SPICA_OK;
    TRY(check_finite(factor, "b", columns->b, n, columns->count, columns->ldb));
    double *room = allocate(columns->count + 2, n * sizeof *room);
    const spica_status status = room ? condense(factor, columns, room) : SPICA_ERROR_MEMORY;
    free(room);
    return status;
}

spica_status complement_expand(const spica_factor *factor, const struct columns *columns,
                               const double *y, int64_t ldy)
{
    const struct schur *schur = &factor->analysis->schur;
    const int32_t n = factor->analysis->pattern.n;
    if (n == 0)
        return SPICA_OK;
    TRY(check_finite(factor, "b", columns->b, n, columns->count, columns->ldb));
    TRY(check_finite(factor, "y", y, schur->count, columns->count, ldy));
    double *room = allocate_zeroed(3 * (int64_t)n, sizeof *room);
    if (!room)
        return SPICA_ERROR_MEMORY;
    for (int64_t c = 0; c < columns->count; c++) {
        set_schur_rows(schur, y ? y + c * ldy : NULL, room);
        residual(factor, columns->b + c * columns->ldb, room, room + n, room + 2 * (int64_t)n);
        memcpy(columns->x + c * columns->ldx, room + n, n * sizeof *room);
    }
    free(room);
    const spica_status status =
        solve_whole(factor, &(struct columns){columns->count, columns->x, columns->ldx, columns->x,
                                              columns->ldx});
    for (int64_t c = 0; y && c < columns->count; c++)
        set_schur_rows(schur, y + c * ldy, columns->x + c * columns->ldx);
    return status;
}
