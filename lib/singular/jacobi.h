/* The eigenvalues and eigenvectors of a small symmetric matrix, by Jacobi's method. Unlike the QR
 * algorithm, it tells apart eigenvalues that are all tiny beside the largest. */
#ifndef SPICA_LIB_SINGULAR_JACOBI_H
#define SPICA_LIB_SINGULAR_JACOBI_H

enum { LARGEST_JACOBI = 32 };

/* Overwrites the symmetric matrix `a`, given with both triangles, with its eigenvalues on the
 * diagonal, unsorted. Row v[k] is set to the unit eigenvector for a[k][k]. The order n is at most
 * LARGEST_JACOBI. */
void jacobi_eigenvectors(int n, double a[][LARGEST_JACOBI], double v[][LARGEST_JACOBI]);

#endif
