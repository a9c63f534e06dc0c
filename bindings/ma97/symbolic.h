/* The object behind an `akeep` handle: a pattern, its options and, once it is made, its
 * analysis. */
#ifndef SPICA_BINDINGS_MA97_SYMBOLIC_H
#define SPICA_BINDINGS_MA97_SYMBOLIC_H

#include "report.h"

struct symbolic {
    spica_matrix pattern; /* a view of `indices` */
    spica_options *options;
    spica_analysis *analysis;
    uint64_t serial; /* unique to this object, and never 0 */
    int ordering;    /* control->ordering at creation */
    void **home;     /* where the caller kept the handle at the latest factorization */
    struct symbolic *next;
    int indices[];
};

/* Copies the pattern and sets the options from `control`, but does not analyse. Returns an object
 * to release with symbolic_free(), or null after reporting an error. */
struct symbolic *symbolic_create(int n, const int *ptr, const int *row,
                                 const struct ma97_control *control);

/* Frees the object with its options and analysis. It accepts null. */
void symbolic_free(struct symbolic *symbolic);

/* Whether the chosen ordering may use the matrix's values, so that the analysis should wait for
 * them. */
bool symbolic_wants_values(const struct symbolic *symbolic);

/* Makes the analysis, unless there is one. `values` may be null. Returns false after reporting an
 * error. */
bool symbolic_analyse(struct symbolic *symbolic, const double *values,
                      const struct ma97_control *control);

/* Records `akeep` as the address at which the caller keeps the live handle *akeep. */
void symbolic_settle(void **akeep);

/* Returns *akeep if it is a live handle for which symbolic_settle() last recorded this address, and
 * otherwise null. The value alone proves nothing, since an uninitialised variable may hold a stale
 * copy of a handle that is in use elsewhere. */
struct symbolic *symbolic_settled_in(void **akeep);

#endif
