/* Seeded problems, and short ways to solve and check them. */
#ifndef SPICA_TESTS_SUPPORT_PROBLEMS_H
#define SPICA_TESTS_SUPPORT_PROBLEMS_H

#include "base/numbers.h"
#include "lib/io/sparse.h"
#include "tests/support/test.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Zeroed memory; stops the test if there is none. */
void *test_memory(int64_t count, size_t size) __attribute__((returns_nonnull));
double *random_vector(uint64_t *seed, int64_t count) __attribute__((returns_nonnull));

/* Dense matrices are n by n, by columns, with both triangles. */
double *dense_of(const struct sparse *a) __attribute__((returns_nonnull));
struct sparse sparse_of(const double *dense, int32_t n);

/* A positive definite matrix with about `degree` entries a row, some near the diagonal. */
struct sparse random_definite(uint64_t *seed, int32_t n, int32_t degree);

/* What makes a matrix hard to pivot on. */
enum hardship {
    MIXED_SIGNS,    /* none: the diagonal is dominant */
    SADDLE_POINT,   /* [H B^T; B 0] */
    ZERO_DIAGONAL,  /* [0 B^T; B 0]: 2x2 pivots only */
    TINY_DIAGONAL,  /* the same with a diagonal of 1e-9: pivots that fail only in far tiles */
    DEPENDENT_ROWS, /* a saddle point with repeated and empty constraints: singular */
    HARDSHIPS,
};

/* A well-conditioned matrix, but for its zero eigenvalues, in a random symmetric permutation. Its
 * inertia, as positive, negative and zero, is known by construction. */
struct sparse random_indefinite(uint64_t *seed, int32_t n, enum hardship hardship, int inertia[3]);
void assert_inertia(const spica_factor *factor, const int inertia[3], const char *settings);

/* [t I K; K 0] with K a Laplacian: if t is small, a pivot needs the same node's two variables. */
struct sparse coupled_grids(int32_t side, double t);

/* A definite arrow matrix. Its last row sums many equal terms, whose rounding errors all lean one
 * way, so a constant solution needs a step of refinement. */
struct sparse arrow_matrix(int32_t n);

struct sparse model_problem(const char *kind, int64_t size);

/* These take options as "name=value name=value". */
spica_options *options_of(const char *settings);
spica_factor *empty_factor_of(const struct sparse *a, const char *settings);
spica_factor *factor_of(const struct sparse *a, const char *settings);

spica_status refactor(spica_factor *factor, const struct sparse *a);
double statistic(const spica_factor *factor, const char *name);
void assert_statistic_is(const spica_factor *factor, const char *name, const char *expected);

/* |b - A x| / (|A| |x| + |b|), computed here in long double. */
double error_of(const struct sparse *a, const double *b, const double *x);

/* Solves for a consistent right-hand side, expects no error, and returns error_of(). */
double solve_error(const spica_factor *factor, const struct sparse *a);

struct digests {
    char factor[17], solution[17];
};

/* Those of a factor and of its solution for that right-hand side, which must be accurate. */
struct digests digests_from(const spica_factor *factor, const struct sparse *a);
struct digests digests_of(const struct sparse *a, const char *settings);

/* The first on a cluster, where only one rank gives b. */
struct digests digests_given(const spica_factor *factor, const struct sparse *a, bool gives_b);

bool same_digests(const struct digests *a, const struct digests *b);

#endif
