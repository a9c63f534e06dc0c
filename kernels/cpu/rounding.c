/* Rounds extended sums to double by the shifted rule of rounding.h, and keeps the bounds on their
 * errors. It follows Hogg and Scott, "Achieving bit compatibility in sparse direct solvers" (2013).
 *
 * A sum that its bound leaves in doubt is rounded from its exact value. That is held as an
 * expansion, a sum of doubles whose bits do not overlap, as in Shewchuk, "Adaptive precision
 * floating-point arithmetic and fast robust geometric predicates" (1997). */
#include "kernels/cpu/rounding.h"

#include "base/index_map.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <float.h>
#include <math.h>

_Static_assert(sizeof(quad) == 16, "binary128 is needed");

/* A magnitude rounds up from this share of the gap to the next double: a half less the shift. */
static const double SWITCH = 0.5 - 0.2345;

/* The gap from a magnitude to the next double, or 0 below the normal range. */
static double gap_above(double magnitude)
{
    uint64_t bits;
    memcpy(&bits, &magnitude, sizeof bits);
    bits &= UINT64_C(0x7ff) << 52;
    memcpy(&magnitude, &bits, sizeof bits);
    return magnitude * DBL_EPSILON;
}

/* Gives a magnitude the sign of `sign`, or returns +0 if it is zero or below `drop`. This function
 * and shifted() have no branches, so that loops over them are vectorized. */
static inline double signed_result(double magnitude, double sign, double drop)
{
    const double result = copysign(magnitude, sign);
    return ((magnitude < drop) | (magnitude == 0)) ? 0 : result;
}

/* Rounds high + low by the shifted rule, where |low| is at most half a gap. */
static inline double shifted(double high, double low, double drop)
{
    const double gap = gap_above(fabs(high));
    const double excess = copysign(1, high) * low;
    const double step = ((excess > 0) & (excess >= SWITCH * gap)) ? gap : 0;
    return signed_result(fabs(high) + step, high, drop);
}

/* Rounds `count` double-double sums that have no error, into `high`. */
static void round_exact_column(double *restrict high, const double *restrict low, int64_t count,
                               double drop)
{
    for (int64_t i = 0; i < count; i++) {
        double rest;
        const double normal = two_sum(high[i], low[i], &rest);
        high[i] = shifted(normal, rest, drop);
    }
}

bool round_bounded(double high, double low, double bound, double drop, double *result,
                   struct rounding_counts *counts)
{
    high = two_sum(high, low, &low);
    *result = shifted(high, low, drop);
    if (!(bound > 0))
        return true;

    /* Twice the bound covers its own rounding. Below a power of two the gap is half as large. */
    const double reach = 2 * bound;
    const double gap = gap_above(fabs(high));
    const double excess = high < 0 ? -low : low;
    const double below = gap_above(fabs(high) - gap);
    const bool blurred = 16 * reach >= gap;
    const bool near_half = blurred || gap / 2 - excess <= reach || below / 2 + excess <= reach;
    if (fabs(high) + 4 * (gap + reach) < drop) {
        counts->cancel += near_half;
        return true;
    }
    const bool near_switch = blurred || fabs(excess - SWITCH * gap) <= reach;
    counts->remain += near_switch;
    counts->boundary += near_half && !near_switch;
    return !near_switch;
}

/* Makes terms[0..last] an expansion in increasing magnitude, with the same sum, given that the
 * terms before `last` already are one. */
static void absorb(double *terms, int64_t last)
{
    for (int64_t i = 0; i < last; i++)
        terms[last] = two_sum(terms[last], terms[i], &terms[i]);
}

/* Whether the sum of an expansion is at least the point where `magnitude` rounds up to the next
 * double. `room` is workspace for count + 2 terms. */
static bool rounds_past(const double *terms, int64_t count, double *room, double magnitude)
{
    memcpy(room, terms, count * sizeof *terms);
    room[count] = -magnitude;
    absorb(room, count);
    room[count + 1] = -SWITCH * gap_above(magnitude);
    absorb(room, count + 1);
    int64_t top = count + 1;
    while (top > 0 && room[top] == 0)
        top--;
    return room[top] > 0 || (room[top] == 0 && SWITCH * gap_above(magnitude) > 0);
}

/* An expansion has at most one nonzero term for each bit of the range of doubles. */
enum { LONGEST_EXPANSION = DBL_MAX_EXP - DBL_MIN_EXP + DBL_MANT_DIG + 2 };

double round_exactly(double *terms, int64_t count, double drop)
{
    int64_t kept = 0;
    for (int64_t k = 0; k < count; k++) {
        const int64_t last = kept;
        terms[last] = terms[k];
        absorb(terms, last);
        kept = 0;
        for (int64_t i = 0; i <= last; i++)
            if (terms[i] != 0)
                terms[kept++] = terms[i];
    }
    const double sign = kept > 0 ? copysign(1, terms[kept - 1]) : 1;
    double magnitude = 0;
    for (int64_t i = 0; i < kept; i++)
        magnitude += terms[i] *= sign;
    if (!isfinite(magnitude))
        return sign * magnitude;

    double room[LONGEST_EXPANSION];
    while (magnitude > 0 && !rounds_past(terms, kept, room, nextafter(magnitude, 0)))
        magnitude = nextafter(magnitude, 0);
    while (magnitude < DBL_MAX && rounds_past(terms, kept, room, magnitude))
        magnitude = nextafter(magnitude, INFINITY);
    return signed_result(magnitude, sign, drop);
}

static void keep_spill(struct spills *spills, struct spill spill)
{
    if (spills->count == spills->capacity) {
        const int64_t capacity = 2 * spills->capacity + 64;
        struct spill *grown = reallocate(spills->item, capacity, sizeof *grown);
        spills->short_of_memory |= !grown;
        if (!grown)
            return;
        spills->item = grown;
        spills->capacity = capacity;
    }
    spills->item[spills->count++] = spill;
}

void record_lost_error(const struct tile *tile, const struct extension *sum, int32_t j,
                       int64_t offset, double error)
{
    open_bounds(tile, sum, j);
    sum->bound[offset] += fabs(error);
    if (sum->spills)
        keep_spill(sum->spills, (struct spill){offset, error});
}

void accumulate_in_quad(const struct tile *from, const int32_t *map, const struct tile *to,
                        const struct extension *sum)
{
    const struct range rows = landing_in(map, tile_rows(from), tile_rows(to));
    const struct range columns = landing_in(map, tile_columns(from), tile_columns(to));
    for (int32_t j = columns.first; j < columns.end; j++) {
        const double *terms = tile_column(from, j - from->first_column);
        const int32_t column = mapped(map, j) - to->first_column;
        for (int32_t i = max32(j, rows.first); i < rows.end; i++) {
            const int64_t offset = (int64_t)column * to->ld + mapped(map, i) - to->first_row;
            const quad term = terms[i - from->first_row];
            const quad old = sum->quad[offset];
            const quad total = sum->quad[offset] = old + term;
            const bool old_leads = fabs((double)old) > fabs((double)term);
            const quad error = old_leads ? term - (total - old) : old - (total - term);
            if (error != 0)
                record_lost_error(to, sum, column, offset, (double)error);
        }
    }
}

static int by_entry(const void *left, const void *right)
{
    const struct spill *a = left;
    const struct spill *b = right;
    return (a->entry > b->entry) - (a->entry < b->entry);
}

/* Rounds the entry at `offset` from its exact sum, which includes its spills. Calls must come in
 * ascending offset: the first sorts the spills, and `*next`, 0 at first, moves on through them.
 * Returns false if the spills were not kept or memory is short. */
static bool resolve(const struct extension *sum, int64_t offset, double high, int64_t *next,
                    double drop, double *result)
{
    struct spills *spills = sum->spills;
    if (!spills || spills->short_of_memory)
        return false;
    if (*next == 0)
        qsort(spills->item, spills->count, sizeof *spills->item, by_entry);
    while (spills->item[*next].entry < offset)
        ++*next;
    int64_t count = 0;
    while (*next + count < spills->count && spills->item[*next + count].entry == offset)
        count++;
    double *terms = allocate(count + 2, sizeof *terms);
    spills->short_of_memory = !terms;
    if (!terms)
        return false;
    for (int64_t k = 0; k < count; k++)
        terms[k] = spills->item[(*next)++].value;
    terms[count] = high;
    terms[count + 1] = sum->low[offset];
    *result = round_exactly(terms, count + 2, drop);
    free(terms);
    return true;
}

/* Splits a binary128 sum into the high part, which it returns, and `*low`. What the two miss is
 * added to `*bound`. */
static double split(quad value, double *low, double *bound)
{
    const double high = (double)value;
    const quad rest = value - high;
    *low = (double)rest;
    *bound += fabs((double)(rest - *low));
    return high;
}

bool round_tile(const struct tile *tile, const struct extension *sum, double drop,
                struct rounding_counts *counts)
{
    int64_t next_spill = 0;
    for (int32_t j = 0; j < tile->columns; j++) {
        const int64_t column = (int64_t)j * tile->ld;
        const int64_t first = column + max32(0, tile->first_column + j - tile->first_row);
        if (!sum->quad && !sum->inexact[j]) {
            round_exact_column(tile->a + first, sum->low + first, column + tile->rows - first,
                               drop);
            continue;
        }
        for (int64_t at = first; at < column + tile->rows; at++) {
            double bound = sum->inexact[j] ? sum->bound[at] : 0;
            double low = sum->quad ? 0 : sum->low[at];
            const double high = sum->quad ? split(sum->quad[at], &low, &bound) : tile->a[at];
            if (!round_bounded(high, low, bound, drop, &tile->a[at], counts) &&
                !resolve(sum, at, high, &next_spill, drop, &tile->a[at]))
                return false;
        }
    }
    return true;
}
