/* Computes the row scales and the measure of asymmetry that symmetry.h defines. */
#include "lib/matrix/symmetry.h"

#include "base/memory.h"

#include <float.h>
#include <math.h>

/* Updates a row's scale for an entry of magnitude `size` that it shares with row `other`. */
static void note_entry(struct row_scale *row, const struct row_scale *other, double size)
{
    row->largest = fmax(row->largest, size);
    if (other->root > 0)
        row->reach = fmax(row->reach, fmin(DBL_MAX, size / other->root));
}

/* The first pass finds every d(i), which the second needs for r(i). */
struct row_scale *row_scales(const struct one_triangle *a)
{
    struct row_scale *rows = allocate_zeroed(a->n, sizeof *rows);
    for (int pass = 0; rows && pass < 2; pass++) {
        for (int32_t k = 0; k < a->n; k++) {
            const int32_t j = a->column ? a->column[k] : k;
            for (int64_t e = a->start[k]; e < a->start[k + 1]; e++) {
                const int32_t i = a->row[e];
                if (pass == 1) {
                    note_entry(&rows[i], &rows[j], fabs(a->value[e]));
                    note_entry(&rows[j], &rows[i], fabs(a->value[e]));
                } else if (i == j) {
                    rows[j].root = sqrt(fabs(a->value[e]));
                }
            }
        }
    }
    return rows;
}

static double scale_of_rows(struct row_scale i, struct row_scale j)
{
    const double reached = fmax(i.reach * j.root, i.root * j.reach);
    const double largest = fmin(i.largest, j.largest);
    if (i.root == 0 && j.root == 0)
        return i.reach > 0 && j.reach > 0 ? i.reach * j.reach : largest;
    if (i.root == 0 || j.root == 0)
        return reached;

    /* A tiny d(k) makes r(i) huge, so the rows' largest entries cap its effect. */
    return fmax(i.root * j.root, fmin(reached, largest));
}

double asymmetry(struct row_scale i, struct row_scale j, double lower, double upper)
{
    if (lower == upper)
        return 0;
    const double scale = fmin(DBL_MAX, scale_of_rows(i, j));
    return fabs(lower - upper) / fmax(scale, fmax(fabs(lower), fabs(upper)));
}
