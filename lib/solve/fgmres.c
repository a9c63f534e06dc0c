/* One cycle of flexible GMRES for A d = r, from d = 0, as in Saad, "A flexible inner-outer
 * preconditioned GMRES algorithm" (1993).
 *
 * With M the factorization, step j sets z(j) = M^-1 v(j), and orthogonalizes A z(j) against V by
 * modified Gram-Schmidt, so that A Z = V H with H upper Hessenberg. The result is d = Z y, for the
 * y that minimizes the 2-norm of |r| e1 - H y. */
#include "lib/solve/fgmres.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/matrix/vectors.h"
#include "lib/solve/residual.h"

/* The most steps before a restart. */
enum { CYCLE = 30 };

struct krylov {
    int64_t n;
    double *v; /* V: the orthonormal Arnoldi basis, by columns */
    double *z; /* Z = M^-1 V */
    double *zeros, *spare;

    /* The least-squares problem, which Givens rotations make triangular as it grows. h[j] is column
     * j of H, and g the right-hand side. After j steps, |g[j]| is the norm of the residual. */
    double h[CYCLE][CYCLE + 1];
    double cosine[CYCLE], sine[CYCLE];
    double g[CYCLE + 1];
};

/* Sets v[j + 1] and column j of H from A z[j]. */
static void extend(struct krylov *k, const spica_factor *factor, int32_t j)
{
    double *w = k->v + (j + 1) * k->n;
    residual(factor, k->zeros, k->z + j * k->n, w, k->spare);
    for (int64_t i = 0; i < k->n; i++)
        w[i] = -w[i];
    for (int32_t i = 0; i <= j; i++) {
        k->h[j][i] = dot(w, k->v + i * k->n, k->n);
        add_multiple(w, -k->h[j][i], k->v + i * k->n, k->n);
    }
    k->h[j][j + 1] = normalize(w, k->n);
}

static void rotate(double *pair, double cosine, double sine)
{
    const double first = pair[0];
    pair[0] = cosine * first + sine * pair[1];
    pair[1] = cosine * pair[1] - sine * first;
}

/* Applies the earlier rotations to column j of H, and then a new one that zeroes its subdiagonal
 * entry. Returns false on a breakdown: a diagonal entry that is zero or not finite. */
static bool triangularize(struct krylov *k, int32_t j)
{
    double *h = k->h[j];
    for (int32_t i = 0; i < j; i++)
        rotate(h + i, k->cosine[i], k->sine[i]);
    double direction[] = {h[j], h[j + 1]};
    h[j] = normalize(direction, 2);
    if (!(h[j] > 0 && isfinite(h[j])))
        return false;
    k->cosine[j] = direction[0];
    k->sine[j] = direction[1];
    k->g[j + 1] = 0;
    rotate(k->g + j, k->cosine[j], k->sine[j]);
    return true;
}

/* Runs the Arnoldi steps, and then overwrites r with Z y by back substitution. A breakdown leaves j
 * behind `*steps`, which ends the loop. */
static spica_status iterate(struct krylov *k, const struct pseudo_inverse *inverse,
                            double reduction, double *r, int32_t *steps)
{
    const int32_t most = *steps;
    memcpy(k->v, r, k->n * sizeof *r);
    k->g[0] = normalize(k->v, k->n);
    const double target = reduction * k->g[0];
    int32_t j = 0;
    for (*steps = 0; j < most && j == *steps && fabs(k->g[j]) > target; ++*steps) {
        TRY(pseudo_inverse_apply(inverse,
                                 &(struct vectors){1, {k->v + j * k->n}, {k->z + j * k->n}}));
        extend(k, inverse->factor, j);
        j += triangularize(k, j);
    }
    memset(r, 0, k->n * sizeof *r);
    while (--j >= 0) {
        const double y = k->g[j] / k->h[j][j];
        add_multiple(k->g, -y, k->h[j], j);
        add_multiple(r, y, k->z + j * k->n, k->n);
    }
    return SPICA_OK;
}

spica_status fgmres(const struct pseudo_inverse *inverse, double reduction, double *r,
                    int32_t *steps)
{
    const int64_t n = inverse->factor->analysis->pattern.n;
    *steps = min32(*steps, CYCLE);
    double *room = allocate_zeroed((2 * *steps + 3) * n, sizeof *room);
    if (!room)
        return SPICA_ERROR_MEMORY;
    struct krylov krylov = {n, .zeros = room, .spare = room + n, .z = room + 2 * n,
                            .v = room + (2 + *steps) * n};
    const spica_status status = iterate(&krylov, inverse, reduction, r, steps);
    free(room);
    return status;
}
