/* Symmetric scalings S A S, with S a diagonal of powers of two, and the 2x2 pivots that a matching
 * suggests. There are two methods: equilibration, and maximum-product matching.
 *
 * After either method no scaled entry exceeds 2 in magnitude, and each row has an entry above 1/4
 * unless it is empty or its factor is at the limit below. Stored zeros count as absent, and an
 * empty row has the factor 1. The values of A must be finite. */
#ifndef SPICA_LIB_SCALE_SCALE_H
#define SPICA_LIB_SCALE_SCALE_H

#include "base/symmetric.h"
#include "spica/spica.h"

#include <stdbool.h>

/* No factor has an exponent beyond this. The product of two factors may overflow, but an entry
 * multiplied by one and then by the other does not. */
enum { SCALE_EXPONENT_LIMIT = 768 };

/* S = diag(scale). The arrays have an item for each variable. A row's anchor is the entry that its
 * factor was chosen to bring near 1; scaling_serves() checks it when the values change. */
struct scaling {
    double *scale;
    int64_t *anchor; /* the position of that entry among A's values; -1 in an empty row */
    int32_t *match;  /* the column matched to each row, or -1; used by the matching only */
};

/* Allocates, for n variables, those arrays of `s` that are still null. The caller calls
 * scaling_free(), after a failure too. */
spica_status scaling_create(struct scaling *s, int32_t n);

/* Copies the contents of all three arrays. Both scalings must have been through
 * scaling_create(). */
void scaling_copy(const struct scaling *from, const struct scaling *to, int32_t n);

/* Frees the arrays and empties the struct. */
void scaling_free(struct scaling *s);

/* Equilibrates A in the infinity norm, and fills `scale` and `anchor`, which must be allocated. A
 * row's anchor is its largest scaled entry, to within a factor of 2. It fails only for lack of
 * memory, and then leaves `s` as it was. */
spica_status scale_by_equilibration(const struct symmetric *a, const struct scaling *s);

/* Finds the matching of largest product among those of maximum cardinality, scales its entries to
 * about 1, and fills all three arrays of `s`, which must be allocated. Magnitudes are compared in
 * steps of 2^(1/4). The matched rows and the matched columns are the same variables.
 *
 * A row's anchor is its matched entry. It is the row's largest entry instead if the row is
 * unmatched, or if the limits on the factors leave the matched entry at 1/4 or less. The call fails
 * only for lack of memory, and the contents of `s` are then undefined. */
spica_status scale_by_matching(const struct symmetric *a, const struct scaling *s);

/* As scale_by_matching(), for a matrix whose rows marked in `redundant` are combinations of other
 * rows. Those stay unmatched, since the entries matched to them would cancel. Many scalings suit a
 * matching, and this one is chosen to bring all entries near 1, whatever the units of A. */
spica_status scale_without_redundant(const struct symmetric *a, const bool *redundant,
                                     const struct scaling *s);

/* Writes the values of S A S to `scaled`, in the same positions as those of A. */
void scaling_apply(const struct symmetric *a, const double *scale, double *scaled);

/* As scaling_apply(), on at most `threads` threads, for a scaling that was made for other values on
 * the same pattern. Returns whether it suits these too: no scaled entry is NaN or exceeds 2^6 in
 * magnitude, no anchor is below 2^-8, and the empty rows are still empty. It writes `scaled` in
 * either case. */
bool scaling_serves(const struct symmetric *a, const struct scaling *s, int threads,
                    double *scaled);

/* Splits the cycles of the matching in `s`, which comes from scale_by_matching(), into candidates
 * for 2x2 pivots. A pair has partner[i] = j and partner[j] = i, and any other of the n variables
 * has -1. Two variables are paired only if one of them has a scaled diagonal entry below 1/16 in
 * magnitude. It fails only for lack of memory, and then leaves `partner` as it was. */
spica_status matching_pairs(const struct symmetric *a, const struct scaling *s, int32_t *partner);

#endif
