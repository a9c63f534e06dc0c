/* Computes A = V^T diag(lambda) V by the cyclic Jacobi method (Golub and Van Loan, "Matrix
 * Computations"). Each plane rotation zeroes one a(p, q). That entry is left alone once it is at
 * most eps sqrt(|a(p, p) a(q, q)|), the relative test of Demmel and Veselic, "Jacobi's method is
 * more accurate than QR" (1992). */
#include "lib/singular/jacobi.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

/* A cycle visits every pair (p, q) once. Convergence is quadratic, and takes under ten cycles. */
enum { MOST_CYCLES = 30 };

static void rotate(double *x, double *y, double cosine, double sine)
{
    const double first = *x;
    *x = cosine * first - sine * *y;
    *y = sine * first + cosine * *y;
}

/* Zeroes a[p][q] by a rotation, unless it is already negligible. Returns whether it rotated. */
static bool annihilate(int n, double a[][LARGEST_JACOBI], double v[][LARGEST_JACOBI], int p, int q)
{
    const double off = a[p][q];
    if (!(fabs(off) > DBL_EPSILON * sqrt(fabs(a[p][p] * a[q][q]))))
        return false;
    const double cotangent = (a[q][q] - a[p][p]) / (2 * off); /* of twice the angle */
    const double tangent =
        copysign(1 / (fabs(cotangent) + sqrt(1 + cotangent * cotangent)), cotangent);
    const double cosine = 1 / sqrt(1 + tangent * tangent), sine = tangent * cosine;
    a[p][p] -= tangent * off;
    a[q][q] += tangent * off;
    a[p][q] = a[q][p] = 0;
    for (int k = 0; k < n; k++) {
        rotate(&v[p][k], &v[q][k], cosine, sine);
        if (k == p || k == q)
            continue;
        rotate(&a[p][k], &a[q][k], cosine, sine);
        a[k][p] = a[p][k];
        a[k][q] = a[q][k];
    }
    return true;
}

void jacobi_eigenvectors(int n, double a[][LARGEST_JACOBI], double v[][LARGEST_JACOBI])
{
    for (int p = 0; p < n; p++)
        for (int q = 0; q < n; q++)
            v[p][q] = p == q;
    bool rotated = true;
    for (int cycle = 0; rotated && cycle < MOST_CYCLES; cycle++) {
        rotated = false;
        for (int p = 0; p < n; p++)
            for (int q = p + 1; q < n; q++)
                rotated |= annihilate(n, a, v, p, q);
    }
}
