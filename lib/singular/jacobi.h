/* The eigenvectors of a small symmetric matrix, by Jacobi's method. Unlike the QR algorithm, it
 * tells apart eigenvalues that are all tiny beside the largest. */
#ifndef SPICA_LIB_SINGULAR_JACOBI_H
#define SPICA_LIB_SINGULAR_JACOBI_H

enum { LARGEST_JACOBI = 32 };

/* Makes `a`, of order n, diagonal. v[k] is then the eigenvector for a[k][k]. */
void jacobi_eigenvectors(int n, double a[][LARGEST_JACOBI], double v[][LARGEST_JACOBI]);

#endif
