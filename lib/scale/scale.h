/* Symmetric scalings by powers of two, and the 2x2 pivots that a matching suggests.
 *
 * After either method no scaled entry exceeds 2 in magnitude, and each row has an entry above 1/4
 * unless it is empty or its factor is at the limit. Stored zeros count as absent, and an empty row
 * has the factor 1. */
#ifndef SPICA_LIB_SCALE_SCALE_H
#define SPICA_LIB_SCALE_SCALE_H

#include "base/symmetric.h"
#include "spica/spica.h"

#include <stdbool.h>

/* No factor has an exponent beyond this. The product of two factors may overflow, but an entry
 * multiplied by one and then by the other does not. */
enum { SCALE_EXPONENT_LIMIT = 768 };

/* S A S with S = diag(scale). The arrays have an item for each variable. */
struct scaling {
    double *scale;
    int64_t *anchor; /* the position of the entry that justifies the factor; -1 in an empty row */
    int32_t *match;  /* the column matched to each row, or -1; used by the matching only */
};

/* Allocates the arrays that are still null. Free them after a failure too. */
spica_status scaling_create(struct scaling *s, int32_t n);
void scaling_copy(const struct scaling *from, const struct scaling *to, int32_t n);
void scaling_free(struct scaling *s);

/* Equilibrates in the infinity norm. Each row is anchored at its largest entry, to a factor 2. */
spica_status scale_by_equilibration(const struct symmetric *a, const struct scaling *s);

/* Finds, among the matchings of most entries, the one of largest product, and scales its entries
 * to about 1. Magnitudes are compared in steps of 2^(1/4). The matched rows and the matched columns
 * are the same variables. A row is anchored at its matched entry, or at its largest where it has
 * none or that would take factors that drift too far apart. */
spica_status scale_by_matching(const struct symmetric *a, const struct scaling *s);

/* Writes the values of S A S, in the positions of A's. */
void scaling_apply(const struct symmetric *a, const double *scale, double *scaled);

/* Applies a scaling that was made for other values, and tells whether it suits these too: no entry
 * is large, no anchor is small, and the empty rows are still empty. */
bool scaling_serves(const struct symmetric *a, const struct scaling *s, int threads,
                    double *scaled);

/* Splits the cycles of a matching into candidates for 2x2 pivots: partner[i] = j and
 * partner[j] = i. A variable that is in none has -1. */
spica_status matching_pairs(const struct symmetric *a, const struct scaling *s, int32_t *partner);

#endif
