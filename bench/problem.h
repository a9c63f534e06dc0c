/* The systems that every solver is given, and the one measure of their solutions. */
#ifndef SPICA_BENCH_PROBLEM_H
#define SPICA_BENCH_PROBLEM_H

#include "lib/io/sparse.h"

/* A X = B, consistent even where A is singular. B and X are n by `count`. */
struct system {
    const struct sparse *a;
    int32_t count;
    double *b;
    double *x;
};

/* Gives up if a call into Spica has failed. */
void insist(spica_status status);

/* Zeroed room for `count` items. Gives up if there is none. */
void *obtain(int64_t count, size_t size);

/* Reads a file, or generates a model problem named KIND:SIZE. */
struct sparse load_matrix(const char *name);

/* The first column of B is A times ones; the others are A times seeded random vectors. */
struct system system_create(const struct sparse *a, int32_t count);
void system_free(struct system *system);

/* The largest |b - A x| / (|A| |x| + |b|) over the columns, in the infinity norm. */
double system_error(const struct system *system);

#endif
