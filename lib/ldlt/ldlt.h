/* The multifrontal LDL^T factorization, with pivoting, of a symmetric indefinite matrix. */
#ifndef SPICA_LIB_LDLT_LDLT_H
#define SPICA_LIB_LDLT_LDLT_H

#include "codelets/ldlt/tasks.h"
#include "lib/storage/layout.h"

/* The state that is kept from one factorization to the next. L and D lie in the context's heap. */
struct ldlt {
    struct layout *layout;
    struct pivoting_context context; /* the caller sets `method`, `rule` and `tolerated` */
    struct front *front;             /* one for each unit */
    struct inbox *inbox;             /* one for each rank */
    struct pivoted_room *room;       /* for each subtree, what it last had on a device; or zeros */
    struct tally tally;              /* the last factorization's totals on this rank */
};

/* Prepares a zeroed `ldlt` to factor into a layout that was created as `pivoted`, and makes the
 * layout allocate from its heap. Call ldlt_free() after a failure too, and always after
 * layout_free(). */
spica_status ldlt_create(struct ldlt *ldlt, struct layout *layout);
void ldlt_free(struct ldlt *ldlt);

/* Factors the layout's values in one job, in place of any earlier factorization, with at most
 * `limit` bytes of heap. It sets `commute` and `top_priority` in the settings. On a cluster it is
 * collective.
 *
 * It returns STATUS_RETRY if delays add more work than context.tolerated. After any failure the
 * layout holds no usable factor, but the call may be repeated. */
spica_status ldlt_run(struct ldlt *ldlt, struct job_settings *settings, double limit,
                      struct job_report *report);

#endif
