/* The multifrontal LDL^T factorization. */
#ifndef SPICA_LIB_LDLT_LDLT_H
#define SPICA_LIB_LDLT_LDLT_H

#include "codelets/ldlt/tasks.h"
#include "lib/storage/layout.h"

struct ldlt {
    struct layout *layout;
    struct pivoting_context context; /* the caller sets all but its heap and its excess */
    struct front *front;             /* one for each unit */
    struct inbox *inbox;             /* one for each rank */
    struct tally tally;              /* of this rank */
};

/* Free it after a failure too, and after the layout. */
spica_status ldlt_create(struct ldlt *ldlt, struct layout *layout);
void ldlt_free(struct ldlt *ldlt);

/* Factors the layout's values, in place of any earlier factorization, within `limit` bytes.
 * STATUS_RETRY says that delays added more work than is tolerated. */
spica_status ldlt_run(struct ldlt *ldlt, struct job_settings *settings, double limit,
                      struct job_report *report);

#endif
