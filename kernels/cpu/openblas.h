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

spica_status openblas_load(void);

/* Has it map a buffer for each of so many threads now, since later it would try for ever. */
spica_status openblas_reserve(int threads);

/* The first to enter sets one BLAS thread; the last to leave restores the caller's count. */
void openblas_enter(void);
void openblas_leave(void);

#endif
