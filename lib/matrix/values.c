/* Sums the caller's entries into the slots of the pattern, and checks that they are finite and
 * symmetric. */
#include "lib/matrix/values.h"

#include "base/memory.h"
#include "base/status.h"
#include "base/threads.h"
#include "lib/matrix/symmetry.h"
#include "lib/matrix/view.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>

/* How far apart, relative to their scale, two entries may be and still count as symmetric. */
static const double ASYMMETRY = 1e-12;

struct loading {
    const uint32_t *slot;
    const double *from;
    double *to;
    atomic_bool finite;
};

/* Copies a range of entries to their slots, which must be distinct. Adding 0 turns -0 into +0, as
 * summing into a zeroed slot does on the other paths. */
static void place_entries(void *context, int64_t first, int64_t end)
{
    struct loading *loading = context;
    const uint32_t *slot = loading->slot;
    const double *from = loading->from;
    double *to = loading->to;
    bool finite = true;
    for (int64_t e = first; e < end; e++)
        finite &= fabs(to[slot[e]] = 0 + from[e]) <= DBL_MAX;
    if (!finite)
        loading->finite = false;
}

/* The common case: `a` has the indices of the view that was analysed, and is not SPICA_BOTH.
 * Returns false, without a message, if a value or a sum is not finite. */
static bool load_quickly(const struct pattern *pattern, const spica_matrix *a, int threads,
                         double *values)
{
    const int64_t entries = pattern->entries;
    if (!pattern->distinct || entries < pattern_slots(pattern))
        memset(values, 0, pattern_slots(pattern) * sizeof *values);
    if (pattern->distinct) {
        struct loading loading = {pattern->slot, a->values, values, true};
        share_out(threads, entries, (double)entries, place_entries, &loading);
        return loading.finite;
    }
    bool finite = true;
    for (int64_t e = 0; e < entries; e++)
        finite &= fabs(values[pattern->slot[e]] += a->values[e]) <= DBL_MAX;
    return finite;
}

/* Loads any view, and names the first bad entry in the message. Entries above the diagonal are
 * added to `upper` and the others to `lower`; the two start as zeros, and may be one array. `known`
 * says that pattern->slot applies to this view. */
static spica_status load_carefully(const struct pattern *pattern, const spica_matrix *a, bool known,
                                   double *lower, double *upper)
{
    struct view_walk walk;
    for (view_begin(&walk, a); view_next(&walk);) {
        for (int32_t e = 0; e < walk.count; e++) {
            const double value = a->values[walk.first + e];
            const int64_t slot = known ? (int64_t)pattern->slot[walk.first + e]
                                       : pattern_find(pattern, walk.row[e], walk.column[e]);
            if (slot < 0) {
                view_complain(&walk, e, "is not in the pattern that was analysed");
                return SPICA_ERROR_PATTERN;
            }
            double *sum = (walk.row[e] < walk.column[e] ? upper : lower) + slot;
            if (!isfinite(*sum += value)) {
                view_complain(&walk, e,
                              isnan(value)   ? "is NaN"
                              : isinf(value) ? "is infinite"
                                             : "overflows when added to its duplicates");
                return SPICA_ERROR_INPUT;
            }
        }
    }
    return walk.status;
}

static bool has_off_diagonal(const struct pattern *pattern, const double *values)
{
    for (int32_t k = 0; k < pattern->n; k++)
        for (int64_t slot = pattern->start[k] + 1; slot < pattern->start[k + 1]; slot++)
            if (values[slot] != 0)
                return true;
    return false;
}

/* Reports that the triangles differ at `slot`, in column k. If one of them is all zero off the
 * diagonal, the message suggests setting `triangle` instead. */
static spica_status refuse_pair(const struct pattern *pattern, int base, int32_t k, int64_t slot,
                                const double *lower, const double *upper)
{
    const bool has_lower = has_off_diagonal(pattern, lower);
    if (!has_lower || !has_off_diagonal(pattern, upper))
        return FAIL(SPICA_ERROR_INPUT,
                    "the matrix is not symmetric: it has entries only %s the diagonal; if they "
                    "stand for both sides, set triangle to %s",
                    has_lower ? "below" : "above", has_lower ? "lower" : "upper");
    return FAIL(SPICA_ERROR_INPUT,
                "the matrix is not symmetric: rows and columns %d and %d (counting from %d) meet "
                "in %.17g below the diagonal and in %.17g above it",
                pattern->variable[slot] + base, pattern->order[k] + base, base, lower[slot],
                upper[slot]);
}

/* Fails if the triangles differ by more than ASYMMETRY. The row scales `*rows`, null on entry, are
 * computed only if some pair differs by more than that relative to its own size. The caller frees
 * them. */
static spica_status compare_triangles(const struct pattern *pattern, int base, const double *lower,
                                      const double *upper, struct row_scale **rows)
{
    for (int32_t k = 0; k < pattern->n; k++) {
        for (int64_t slot = pattern->start[k] + 1; slot < pattern->start[k + 1]; slot++) {
            if (fabs(lower[slot] - upper[slot]) <= ASYMMETRY * fabs(lower[slot]))
                continue;
            if (!*rows)
                *rows = row_scales(&(struct one_triangle){
                    pattern->n, pattern->start, pattern->order, pattern->variable, lower});
            if (!*rows)
                return SPICA_ERROR_MEMORY;
            if (!(asymmetry((*rows)[pattern->variable[slot]], (*rows)[pattern->order[k]],
                            lower[slot], upper[slot]) <= ASYMMETRY))
                return refuse_pair(pattern, base, k, slot, lower, upper);
        }
    }
    return SPICA_OK;
}

spica_status values_load(const struct pattern *pattern, const spica_matrix *a, int threads,
                         double *values)
{
    if (a->n != pattern->n)
        return FAIL(SPICA_ERROR_PATTERN, "the matrix has order %" PRId64 ", but %d was analysed",
                    a->n, pattern->n);
    const int64_t slots = pattern_slots(pattern);
    const bool known = pattern->slot && view_hash(a) == pattern->hash;
    if (known && a->triangle != SPICA_BOTH && load_quickly(pattern, a, threads, values))
        return SPICA_OK;
    memset(values, 0, slots * sizeof *values);
    if (a->triangle != SPICA_BOTH)
        return load_carefully(pattern, a, known, values, values);

    double *upper = allocate_zeroed(slots, sizeof *upper);
    if (!upper)
        return SPICA_ERROR_MEMORY;
    spica_status status = load_carefully(pattern, a, known, values, upper);
    struct row_scale *rows = NULL;
    if (status == SPICA_OK)
        status = compare_triangles(pattern, a->base, values, upper, &rows);
    free(rows);
    free(upper);
    return status;
}
