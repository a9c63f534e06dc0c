/* What a factorization and its solves give for one of the self-test's problems, and whether two
 * such sets of answers agree. */
#ifndef SPICA_LIB_SELFTEST_ANSWERS_H
#define SPICA_LIB_SELFTEST_ANSWERS_H

#include "lib/io/sparse.h"
#include "lib/settings.h"

struct answers {
    /* Solutions and, for Cholesky, the diagonal of the inverse, as `vectors` columns of n. */
    double *vector;
    int32_t n, vectors;

    uint64_t hash;         /* of the bits of the factors and of the backward errors */
    double backward_error; /* the largest that a solve has reported */
    double negative, zero; /* the inertia */

    /* The tasks of the second factorization and its solves, by type and by where they ran. */
    int64_t tasks[TASK_TYPES][PROCESSOR_KINDS];
    double seconds[TASK_TYPES][PROCESSOR_KINDS];
    struct processor processor; /* a device that ran some, or else a core */
};

/* Factors a multiple of A and then A itself, and solves with each for one and for several
 * right-hand sides, without refinement. Even after a failure, answers_free() must follow. */
spica_status answers_compute(const struct sparse *a, const spica_analysis *analysis,
                             const struct settings *settings, struct answers *answers);
void answers_free(struct answers *answers);

/* Fails with SPICA_ERROR_ACCURACY, and says how, unless the answers agree: to the bit if `exact`,
 * and otherwise to rounding errors. It always sets `*difference`, to the largest relative
 * difference between two vectors. */
spica_status answers_compare(const struct answers *found, const struct answers *expected,
                             bool exact, double *difference);

/* Fails in the same way if a solve has reported a backward error above rounding level. */
spica_status answers_check(const struct answers *answers);

#endif
