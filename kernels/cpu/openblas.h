/* OpenBLAS, loaded on first use: linking it would start its threads and map its buffers in every
 * program, and could clash with the BLAS that the program has chosen. */
#ifndef SPICA_KERNELS_CPU_OPENBLAS_H
#define SPICA_KERNELS_CPU_OPENBLAS_H

#include "spica/spica.h"

/* The constants of the CBLAS interface. */
enum {
    BLAS_COLUMN_MAJOR = 102,
    BLAS_PLAIN = 111,
    BLAS_TRANSPOSED = 112,
    BLAS_LOWER = 122,
    BLAS_NON_UNIT = 131,
    BLAS_RIGHT = 142,
};

/* The routines of OpenBLAS, valid once openblas_load() has succeeded. */
extern struct openblas {
    void (*dgemm)(int order, int op_a, int op_b, int m, int n, int k, double alpha, const double *a,
                  int lda, const double *b, int ldb, double beta, double *c, int ldc);
    void (*dtrsm)(int order, int side, int triangle, int op, int diagonal, int m, int n,
                  double alpha, const double *a, int lda, double *b, int ldb);
    void (*dpotrf)(const char *triangle, const int *n, double *a, const int *lda, int *info,
                   size_t triangle_length);
    int (*get_threads)(void);
    void (*set_threads)(int threads);
} openblas;

/* Loads the library unless it is loaded already, or fails with SPICA_ERROR_RESOURCE. Any thread may
 * call it. The functions below need it to have succeeded. */
spica_status openblas_load(void);

/* Makes OpenBLAS map its buffers for `threads` concurrent callers now, or fails with
 * SPICA_ERROR_MEMORY. If OpenBLAS ran out of memory for one later, it would retry for ever. */
spica_status openblas_reserve(int threads);

/* Call these before and after using OpenBLAS. The first caller to enter sets it to one thread, and
 * the last to leave restores the application's thread count. */
void openblas_enter(void);
void openblas_leave(void);

#endif
