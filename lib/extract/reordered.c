/* Permutes an exported piece from the order of elimination to the reported order. With Q the
 * permutation between them, it writes Q P, Q D Q^T, or Q (P T^T P^T) L Q^T.
 *
 * T is the identity unless redundant columns were set aside (see lib/ldlt/redundant.h). In that
 * case S A S = T^T M T, and the stored factor is that of M. The product with T^T gives each
 * redundant variable its row of L, as a combination of the rows of basic variables. */
#include "lib/extract/reordered.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/extract/export.h"
#include "lib/factor/reported_order.h"

struct reordering {
    const spica_factor *factor;
    spica_piece piece;
    int32_t n, base;
    struct reported_order reported;

    /* The piece in the order of elimination: compressed columns, counted from the base. */
    int64_t *offsets;
    int32_t *rows;
    double *values;

    /* For each variable: its index in the reported order, and the first term of T in which it is
     * the basic variable, or -1. */
    int32_t *place_of;
    int64_t *first_term;

    /* A sparse accumulator for one output column: the list of its `count` rows and, for each of the
     * n rows, its entry or NaN if it has none. `list` has room for n more indices. */
    int32_t *list, count;
    double *entry;
};

static void add(struct reordering *r, int32_t row, double value)
{
    if (isnan(r->entry[row]))
        r->list[r->count++] = row;
    r->entry[row] = isnan(r->entry[row]) ? value : r->entry[row] + value;
}

/* Accumulates column k of the copied piece, with its rows in the reported order. For L it also adds
 * the terms of T^T, and drops the entries that land above the diagonal, all of which are stored
 * zeros. */
static void gather_column(struct reordering *r, int32_t k)
{
    const struct redundancy *t = &r->factor->redundancy;
    const bool is_l = r->piece == SPICA_PIECE_L;
    r->count = 0;
    for (int64_t e = r->offsets[k] - r->base; e < r->offsets[k + 1] - r->base; e++) {
        const int32_t i = r->rows[e] - r->base, variable = r->reported.order[i];
        if (!is_l || r->reported.place[i] >= r->reported.place[k])
            add(r, r->reported.place[i], r->values[e]);
        for (int64_t p = r->first_term[variable];
             is_l && r->values[e] != 0 && p >= 0 && p < t->terms && t->term[p].basic == variable;
             p++)
            add(r, r->place_of[t->term[p].redundant], t->term[p].coefficient * r->values[e]);
    }
}

static int ascending(const void *left, const void *right)
{
    return *(const int32_t *)left - *(const int32_t *)right;
}

static void write_columns(struct reordering *r, int64_t *offsets, int32_t *rows, double *values)
{
    int32_t *column_at = r->list + r->n;
    for (int32_t k = 0; k < r->n; k++) {
        column_at[r->reported.place[k]] = k;
        r->place_of[r->reported.order[k]] = r->reported.place[k];
        r->first_term[k] = -1;
        r->entry[k] = NAN;
    }
    for (int64_t p = r->factor->redundancy.terms - 1; p >= 0; p--)
        r->first_term[r->factor->redundancy.term[p].basic] = p;
    offsets[0] = r->base;
    for (int32_t j = 0; j < r->n; j++) {
        gather_column(r, r->piece == SPICA_PIECE_P ? j : column_at[j]);
        qsort(r->list, rows ? r->count : 0, sizeof *r->list, ascending);
        for (int32_t c = 0; c < r->count; c++) {
            if (rows) {
                rows[offsets[j] - r->base + c] = r->list[c] + r->base;
                values[offsets[j] - r->base + c] = r->entry[r->list[c]];
            }
            r->entry[r->list[c]] = NAN;
        }
        offsets[j + 1] = offsets[j] + r->count;
    }
}

/* Allocates the workspace, and exports a copy of the piece in the order of elimination. The caller
 * frees the arrays, after a failure too. */
static spica_status take_piece(struct reordering *r)
{
    const int64_t n = r->n;
    r->offsets = allocate(2 * n + 1, sizeof *r->offsets);
    r->place_of = allocate(3 * n, sizeof *r->place_of);
    r->entry = allocate(n, sizeof *r->entry);
    if (!r->offsets || !r->place_of || !r->entry)
        return SPICA_ERROR_MEMORY;
    r->first_term = r->offsets + n + 1;
    r->list = r->place_of + n;
    TRY(export_piece(&r->factor->layout, r->piece, r->offsets, NULL, NULL));
    r->rows = allocate(r->offsets[n] - r->base, sizeof *r->rows);
    r->values = allocate(r->offsets[n] - r->base, sizeof *r->values);
    if (!r->rows || !r->values)
        return SPICA_ERROR_MEMORY;
    return export_piece(&r->factor->layout, r->piece, r->offsets, r->rows, r->values);
}

spica_status export_as_reported(const spica_factor *factor, spica_piece piece, int64_t *offsets,
                                int32_t *rows, double *values)
{
    const struct pattern *pattern = &factor->analysis->pattern;
    struct reordering r = {factor, piece, pattern->n, .base = pattern->base};
    spica_status status = reported_order_open(factor, &r.reported);
    if (status == SPICA_OK)
        status = r.reported.place ? take_piece(&r)
                                  : export_piece(&factor->layout, piece, offsets, rows, values);
    if (status == SPICA_OK && r.reported.place)
        write_columns(&r, offsets, rows, values);
    void *arrays[] = {r.offsets, r.rows, r.values, r.place_of, r.entry};
    for (int k = 0; k < COUNT_OF(arrays); k++)
        free(arrays[k]);
    reported_order_close(&r.reported);
    return status;
}
