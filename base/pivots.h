/* The pivots of an LDL^T factorization.
 *
 * D is kept as two entries a column: d[2 k] = D(k, k) and d[2 k + 1] = D(k + 1, k), which is
 * nonzero exactly in the first column of a 2x2 pivot. A 1x1 pivot of 0 is a zero pivot: its inverse
 * is zero, and so is its column of L unless it was set to zero afterwards. L is stored with its
 * unit diagonal. */
#ifndef SPICA_BASE_PIVOTS_H
#define SPICA_BASE_PIVOTS_H

#include "base/numbers.h"
#include "base/scalar.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

enum pivoting {
    PIVOTING_APTP,
    PIVOTING_TPP,
    PIVOTING_STRICT,
    PIVOTING_RELAXED,
    PIVOTING_RESTRICTED,
    PIVOTING_STATIC,
};

/* What becomes of the columns in which no pivot passes the tests. */
enum last_resort { RESORT_DELAY, RESORT_ZERO, RESORT_PERTURB };

struct pivot_rule {
    real growth; /* the bound on |l|: the reciprocal of the threshold u */
    real small;  /* no pivot is this small, and a perturbed one is made this large */
    bool zeros;  /* whether a column with no larger entry becomes a zero pivot */
    enum last_resort resort;
    real negligible; /* see struct kernels */
};

/* The outcome of pivoting on some candidate columns. */
struct pivots {
    int32_t *permutation; /* position k holds the candidate that was number permutation[k] */
    scalar *d;
    int32_t eliminated;
    int32_t perturbed;
    real largest; /* |l| */
};

/* Totals over part of a factorization. */
struct tally {
    int64_t negative, zero, pairs, perturbed;
    int64_t delayed, failed;
    int64_t entries; /* of L */
    double flops;
    double largest;                        /* |l| */
    double largest_pivot, largest_inverse; /* entries of D and of its inverse */
    bool overflow;
};

/* A zero eigenvalue leaves a pivot of about eps |z|^2 relative to its row, where z is its null
 * vector with a 1 in that row. This allows |z|^2 to be 1e12 and more. */
static const double SMALL_PIVOT = 1e-4;

/* Whether a Cholesky pivot could be a zero's. Below `graded`, a little cancellation is enough. */
static inline bool pivot_is_suspect(double pivot, double diagonal_entry, double graded)
{
    return (pivot < SMALL_PIVOT * diagonal_entry) |
           ((pivot < graded) & (pivot < 0.9 * diagonal_entry));
}

static inline int32_t pivot_size(const scalar *d, int64_t k)
{
    return d[2 * k + 1] != 0 ? 2 : 1;
}

/* The inverse of a 2x2 pivot, and its determinant over its off-diagonal entry. */
struct pair_inverse {
    scalar first, off, second;
    scalar reduced;
};

/* Inverts [a b; b c] without forming b b, which could overflow or vanish. */
static inline struct pair_inverse invert_pair(scalar a, scalar b, scalar c)
{
    const scalar reduced = a / b * c - b;
    return (struct pair_inverse){c / b / reduced, -1 / reduced, a / b / reduced, reduced};
}

/* Entry k of a row of L D, from the row of L whose entries are `step` apart. */
static inline scalar times_d(const scalar *row, int64_t step, const scalar *d, int64_t k)
{
    const scalar own = row[k * step] * d[2 * k];
    if (d[2 * k + 1] != 0)
        return own + row[(k + 1) * step] * d[2 * k + 1];
    return k > 0 && d[2 * k - 1] != 0 ? own + row[(k - 1) * step] * d[2 * k - 1] : own;
}

/* Counts the signs of `count` columns of D, and notes their extremes. */
static inline void tally_pivots(struct tally *tally, const scalar *d, int32_t count)
{
    for (int64_t k = 0; k < count; k += pivot_size(d, k)) {
        const scalar *pivot = d + 2 * k;
        tally->overflow |= !isfinite(pivot[0]);
        double size = fabs(pivot[0]), inverse = 0;
        if (pivot_size(d, k) == 1) {
            if (size * tally->largest_inverse < 2 && size > 0)
                inverse = 1 / size;
            tally->negative += pivot[0] < 0;
            tally->zero += pivot[0] == 0;
        } else {
            const struct pair_inverse pair = invert_pair(pivot[0], pivot[1], pivot[2]);
            const scalar reduced = pair.reduced;
            const bool mixed = (reduced < 0) != (pivot[1] < 0);
            tally->negative += mixed ? 1 : pivot[0] < 0 ? 2 : 0;
            tally->overflow |= !isfinite(reduced);
            tally->pairs++;
            size = max_real(size, max_real(fabs(pivot[1]), fabs(pivot[2])));
            inverse = max_real(fabs(pair.off), max_real(fabs(pair.first), fabs(pair.second)));
        }
        tally->largest_pivot = max_real(tally->largest_pivot, size);
        tally->largest_inverse = max_real(tally->largest_inverse, inverse);
    }
}

static inline void tally_add(struct tally *sum, const struct tally *part)
{
    sum->negative += part->negative;
    sum->zero += part->zero;
    sum->pairs += part->pairs;
    sum->perturbed += part->perturbed;
    sum->delayed += part->delayed;
    sum->failed += part->failed;
    sum->entries += part->entries;
    sum->flops += part->flops;
    sum->largest = fmax(sum->largest, part->largest);
    sum->largest_pivot = fmax(sum->largest_pivot, part->largest_pivot);
    sum->largest_inverse = fmax(sum->largest_inverse, part->largest_inverse);
    sum->overflow |= part->overflow;
}

#endif
