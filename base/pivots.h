/* The pivots of an LDL^T factorization: the rule that accepts them, their storage, and totals.
 *
 * D is stored as two entries a column: d[2 k] = D(k, k) and d[2 k + 1] = D(k + 1, k), which is
 * nonzero exactly in the first column of a 2x2 pivot. A 1x1 pivot of 0 is a zero pivot: its inverse
 * is taken as zero, and its column of L is zero too, unless the pivot was set to zero after the
 * factorization. L is stored with its unit diagonal. */
#ifndef SPICA_BASE_PIVOTS_H
#define SPICA_BASE_PIVOTS_H

#include "base/numbers.h"
#include "base/scalar.h"
#include "base/suspect.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* The values of the option `pivoting`. docs/pivoting.md compares them. */
enum pivoting {
    PIVOTING_APTP,       /* a posteriori threshold pivoting */
    PIVOTING_TPP,        /* threshold partial pivoting */
    PIVOTING_STRICT,     /* compressed pivoting, on bounds for the rows below the diagonal block */
    PIVOTING_RELAXED,    /* compressed pivoting, on a sample of those rows */
    PIVOTING_RESTRICTED, /* the tests see the diagonal block alone */
    PIVOTING_STATIC,     /* the same, but small pivots are perturbed and none is delayed */
};

/* What becomes of the columns in which no pivot passes the tests: they are delayed, made zero
 * pivots, or eliminated anyway, with a perturbation if the pivot is small. */
enum last_resort { RESORT_DELAY, RESORT_ZERO, RESORT_PERTURB };

/* The parameters of the pivot tests. */
struct pivot_rule {
    real growth; /* the bound on |l|: the reciprocal of the threshold u */
    real small;  /* a pivot must be larger than this; a perturbed one gets this magnitude */
    bool zeros;  /* whether a column with no entry above `small` becomes a zero pivot */
    enum last_resort resort;
    real negligible; /* entries of L below this become zero; see kernels/cpu/kernels.h */
};

/* The result of pivoting on a block of fully summed columns. The caller provides the arrays. */
struct pivots {
    int32_t *permutation; /* position k holds the column that was at permutation[k] */
    scalar *d;            /* D, two entries a column */
    int32_t eliminated;   /* the leading columns, after the permutation, that became pivots */
    int32_t perturbed;    /* the pivots that static pivoting replaced */
    real largest;         /* the largest |l| */
};

/* Totals over part of a factorization. */
struct tally {
    int64_t negative, zero, pairs,
        perturbed;           /* eigenvalues of D by sign; 2x2 and perturbed pivots */
    int64_t delayed, failed; /* columns delayed; columns that failed the a posteriori test */
    int64_t entries;         /* of L */
    double flops;
    double largest;                        /* the largest |l| */
    double largest_pivot, largest_inverse; /* the largest magnitudes in D and in D^-1 */
    bool overflow;                         /* whether a pivot is infinite or NaN */
};

/* The order, 1 or 2, of the pivot that starts at column k. */
static inline int32_t pivot_size(const scalar *d, int64_t k)
{
    return d[2 * k + 1] != 0 ? 2 : 1;
}

/* The inverse [first off; off second] of a 2x2 pivot. */
struct pair_inverse {
    scalar first, off, second;
    scalar reduced; /* the pivot's determinant divided by its off-diagonal entry */
};

/* Inverts [a b; b c], for b != 0, without forming b^2, which could overflow or underflow. */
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

/* Adds `count` columns of D to a tally: their inertia, 2x2 pivots, extremes and overflow. */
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

/* Merges the totals of `part` into `sum`. */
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
