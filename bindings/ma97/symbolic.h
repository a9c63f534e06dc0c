/* What an `akeep` handle stands for: a pattern, its options and, once it is made, its analysis. */
#ifndef SPICA_BINDINGS_MA97_SYMBOLIC_H
#define SPICA_BINDINGS_MA97_SYMBOLIC_H

#include "report.h"

struct symbolic {
    spica_matrix pattern; /* a view of `indices` */
    spica_options *options;
    spica_analysis *analysis;
    uint64_t serial; /* never the same for two of them, and never 0 */
    int ordering;    /* the control's */
    void **home;     /* where the caller kept the handle at the latest factorization */
    struct symbolic *next;
    int indices[];
};

/* Copies the pattern. Returns null after an error. */
struct symbolic *symbolic_create(int n, const int *ptr, const int *row,
                                 const struct ma97_control *control);
void symbolic_free(struct symbolic *symbolic);

/* Whether the analysis is better left until there are values. */
bool symbolic_wants_values(const struct symbolic *symbolic);

/* Makes the analysis, unless there is one. `values` may be null. */
bool symbolic_analyse(struct symbolic *symbolic, const double *values,
                      const struct ma97_control *control);

/* Notes that the caller keeps the handle in *akeep. */
void symbolic_settle(void **akeep);

/* The handle in *akeep if it has settled there, or null. An uninitialised variable may hold a
 * stale copy of a handle that is in use elsewhere, so its value alone proves nothing. */
struct symbolic *symbolic_settled_in(void **akeep);

#endif
