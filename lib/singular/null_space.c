/* Builds and caches a factor's null space N (see null_space.h), and projects along it.
 *
 * With a dense orthonormal basis the projection is x -= N N^T x. With an implicit one it is
 * x -= N c, where c solves the normal equations N^T N c = N^T x by conjugate gradients. Each step
 * takes one forward and one backward triangular solve. */
#include "lib/singular/null_space.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/matrix/vectors.h"
#include "lib/singular/examine.h"
#include "lib/singular/null_basis.h"
#include "lib/triangular/inverse.h"

enum { PROBES = 8, SEED = 606 };

/* A solution of least norm needs an exact projection, for which iterating is slow. So it takes a
 * dense basis while that costs at most this many multiplications to orthogonalize. */
static const double MOST_DENSE_WORK = 1e9;

/* null_space_shorten() goes on only if TRIAL_STEPS steps cut the largest entry to under the share
 * SHORTER. It then iterates until the part in the null space has shrunk by the factor ROUGHLY. If
 * SHORTENING_STEPS are not enough, a dense basis finishes the job, where one is affordable. */
static const double SHORTER = 0.8, ROUGHLY = 1e-6;
enum { TRIAL_STEPS = 5, SHORTENING_STEPS = 60 };

/* Below this share of x, a part in the null space that has stopped shrinking is rounding errors. */
static const double NOISE = 1e-13;

/* For inverse iteration, the zero eigenvalues are replaced by TINY_SHARE times an estimate of the
 * least nonzero one, kept between the two bounds. A smaller share would let the rounding errors of
 * the huge component in the null space spoil the other eigenvalues. */
static const double TINY_SHARE = 0x1p-32, LEAST_TINY = 0x1p-50, MOST_TINY = 0x1p-40;

/* A basis gets a warning if A times it is above this share of A's largest entry. */
static const double INACCURATE = 1e-8;

static bool is_scaled(enum null_form form)
{
    return form == IN_SCALED_UNITS || form == FOR_ITERATION;
}

/* Writes a dense basis that is orthonormal in the form's units, and sets `error` as
 * null_basis_unscale() does. The caller closes `system`. */
static spica_status write_basis(struct scaled_system *system, const spica_factor *factor,
                                enum null_form form, const struct block *basis, double *error)
{
    *error = 0;
    TRY(scaled_open(system, factor));
    TRY(null_basis(system, INFINITY, basis));
    return is_scaled(form) ? SPICA_OK : null_basis_unscale(system, basis, error);
}

spica_status null_space_write(const spica_factor *factor, const struct block *basis)
{
    struct scaled_system system;
    double error;
    const spica_status status = write_basis(&system, factor, IN_CALLERS_UNITS, basis, &error);
    scaled_close(&system);
    TRY(status);
    for (int32_t j = 0; j < basis->count; j++)
        if (!all_finite(block_column(basis, j), basis->n))
            return FAIL(SPICA_ERROR_OVERFLOW, "a null vector overflowed");
    if (error > INACCURATE)
        return FAIL(
            SPICA_WARNING_ILL_CONDITIONED,
            "the null space is inaccurate in these units: A times its basis is %.1e times A",
            error);
    return SPICA_OK;
}

/* Sets up an implicit basis: the space's `scale` becomes an estimate of 1 / |z|, in the form's
 * units, for each zero pivot's vector z, and 0 elsewhere. The caller closes `system`. */
static spica_status write_scale(struct scaled_system *system, struct null_space *space,
                                enum null_form form)
{
    TRY(scaled_open(system, space->factor));
    space->scale = allocate(system->n, sizeof *space->scale);
    if (!space->scale)
        return SPICA_ERROR_MEMORY;
    struct scaled_system measured = *system;
    if (!is_scaled(form)) {
        for (int32_t i = 0; i < system->n; i++)
            system->room[i] = 1;
        measured.weight = system->room;
    }
    TRY(scaled_squared_lengths(&measured, PROBES, SEED, space->scale));
    for (int32_t k = 0; k < system->n; k++)
        space->scale[k] = scaled_is_zero(system, k) ? 1 / sqrt(space->scale[k]) : 0;
    return SPICA_OK;
}

static spica_status choose_eigenvalue(const struct scaled_system *system, struct null_space *space)
{
    TRY(scaled_squared_lengths(system, 1, SEED, system->room));
    const double least = 1 / scaled_inverse_bound(system, system->room);
    space->eigenvalue = fmin(MOST_TINY, fmax(LEAST_TINY, TINY_SHARE * least));
    return SPICA_OK;
}

static bool affords_dense_basis(const spica_factor *factor)
{
    const double n = factor->analysis->pattern.n, zeros = (double)factor->tally.zero;
    return zeros <= MOST_DENSE_ZEROS || n * zeros * zeros <= MOST_DENSE_WORK;
}

static spica_status build(struct null_space *space, enum null_form form)
{
    const spica_factor *factor = space->factor;
    const int32_t n = factor->analysis->pattern.n, zeros = (int32_t)factor->tally.zero;
    const bool dense =
        form == FOR_LEAST_NORM ? affords_dense_basis(factor) : zeros <= MOST_DENSE_ZEROS;
    if (dense)
        TRY(block_create(&space->basis, n, zeros));
    struct scaled_system system;
    double error; /* unused, since a solve measures its own */
    spica_status status = dense ? write_basis(&system, factor, form, &space->basis, &error)
                                : write_scale(&system, space, form);
    if (status == SPICA_OK && form == FOR_ITERATION)
        status = choose_eigenvalue(&system, space);
    space->weight = is_scaled(form) ? system.weight : NULL;
    scaled_close(&system);
    TRY(status);
    return cluster_agree(factor->settings.cluster, SPICA_OK); /* all ranks keep it, or none */
}

/* The lock is not held while the space is built. If several threads build it at once, the first
 * result is kept and the others are freed. */
spica_status null_space_of(const spica_factor *factor, enum null_form form,
                           const struct null_space **space)
{
    struct solve_cache *cache = factor->cache;
    pthread_mutex_lock(&cache->lock);
    *space = cache->null_space[form];
    pthread_mutex_unlock(&cache->lock);
    if (*space)
        return SPICA_OK;
    struct null_space *made = allocate(1, sizeof *made);
    if (!made)
        return SPICA_ERROR_MEMORY;
    *made = (struct null_space){.factor = factor};
    const spica_status status = build(made, form);
    pthread_mutex_lock(&cache->lock);
    if (status == SPICA_OK && !cache->null_space[form]) {
        cache->null_space[form] = made;
        made = NULL;
    }
    *space = cache->null_space[form];
    pthread_mutex_unlock(&cache->lock);
    null_space_free(made);
    return status;
}

/* x = W x if `multiplies`, else x = W^-1 x. Does nothing for a space in the caller's units. */
static void weigh(const struct null_space *space, bool multiplies, double *x)
{
    for (int32_t i = 0; space->weight && i < space->factor->analysis->pattern.n; i++)
        x[i] = multiplies ? x[i] * space->weight[i] : x[i] / space->weight[i];
}

spica_status null_space_components(const struct null_space *space, const struct block *y)
{
    for (int32_t j = 0; j < y->count; j++)
        weigh(space, false, block_column(y, j));
    TRY(inverse_apply_part_to_block(space->factor, SPICA_FORWARD, y));
    block_scale_rows(y, space->scale);
    return SPICA_OK;
}

/* Overwrites the single column y with N y, for a space without a dense basis. */
static spica_status combine(const struct null_space *space, const struct block *y)
{
    block_scale_rows(y, space->scale);
    TRY(inverse_apply_part_to_block(space->factor, SPICA_BACKWARD, y));
    weigh(space, false, y->a);
    return SPICA_OK;
}

/* x -= N c, for the c that leaves x shortest, by conjugate gradients on the normal equations. x has
 * length 1 on entry, and `room` has two columns. See null_space_remove() for the other
 * arguments. */
static spica_status project(const struct null_space *space, const struct block *room,
                            double reduction, double *x, int32_t *steps)
{
    const int64_t n = room->n;
    const struct block t = block_columns(room, 0, 1);
    double *direction = block_column(room, 1);
    double square = 0, target = 0;
    const int32_t most = *steps;
    for (*steps = 1;; ++*steps) {
        memcpy(t.a, x, n * sizeof *x);
        TRY(null_space_components(space, &t));
        const double previous = square;
        square = dot(t.a, t.a, n);
        target = *steps == 1 ? reduction * reduction * fmax(square, reduction) : target;
        const bool is_noise = square < NOISE * NOISE && square > previous / 2;
        if (*steps >= most || !(square > target) || is_noise)
            return SPICA_OK;
        for (int64_t i = 0; i < n; i++)
            t.a[i] = direction[i] = t.a[i] + (*steps == 1 ? 0 : square / previous * direction[i]);
        TRY(combine(space, &t));
        add_multiple(x, -dot(t.a, x, n) / dot(t.a, t.a, n), t.a, n);
        TRY(progress_report(space->factor->settings.progress, "solve", 0));
    }
}

static spica_status remove_by_iterating(const struct null_space *space, double reduction, double *x,
                                        int32_t *steps)
{
    struct block room;
    TRY(block_create(&room, space->factor->analysis->pattern.n, 2));
    const double length = normalize(x, room.n);
    const spica_status status = project(space, &room, reduction, x, steps);
    for (int64_t i = 0; i < room.n; i++)
        x[i] *= length;
    block_free(&room);
    return status;
}

spica_status null_space_remove(const struct null_space *space, enum role role, double reduction,
                               double *x, int32_t *steps)
{
    weigh(space, role == RIGHT_HAND_SIDE, x);
    if (space->scale) {
        TRY(remove_by_iterating(space, reduction, x, steps));
    } else {
        block_project(&space->basis, x);
        *steps = 0;
    }
    weigh(space, role != RIGHT_HAND_SIDE, x);
    return SPICA_OK;
}

/* With G = diag(size) and Q an orthonormal basis of G N, this is r = G (I - Q Q^T) G^-1 r. The
 * caller closes `system`. */
static spica_status balance(struct scaled_system *system, const spica_factor *factor,
                            const double *size, const struct block *q, double *r)
{
    TRY(scaled_open(system, factor));
    TRY(null_basis(system, INFINITY, q));
    block_scale_rows(q, system->weight);
    block_scale_rows(q, size);
    block_orthonormalize(q);
    for (int32_t i = 0; i < system->n; i++)
        r[i] /= size[i];
    block_project(q, r);
    for (int32_t i = 0; i < system->n; i++)
        r[i] *= size[i];
    return SPICA_OK;
}

spica_status null_space_balance(const spica_factor *factor, const double *size, double *r,
                                bool *is_done)
{
    *is_done = affords_dense_basis(factor);
    if (!*is_done)
        return SPICA_OK;
    struct block q;
    TRY(block_create(&q, factor->analysis->pattern.n, (int32_t)factor->tally.zero));
    struct scaled_system system;
    const spica_status status = balance(&system, factor, size, &q, r);
    scaled_close(&system);
    block_free(&q);
    return status;
}

spica_status null_space_shorten(const struct null_space *space, const double *x, double *shorter,
                                bool *is_shorter)
{
    const int64_t n = space->factor->analysis->pattern.n;
    const double size = largest_magnitude(x, n);
    int32_t steps = TRIAL_STEPS;
    TRY(null_space_remove(space, SOLUTION, ROUGHLY, memcpy(shorter, x, n * sizeof *x), &steps));
    *is_shorter = largest_magnitude(shorter, n) < SHORTER * size;
    if (!*is_shorter || steps < TRIAL_STEPS)
        return SPICA_OK;
    steps = SHORTENING_STEPS;
    TRY(null_space_remove(space, SOLUTION, ROUGHLY, shorter, &steps));
    if (steps < SHORTENING_STEPS)
        return SPICA_OK;
    TRY(null_space_of(space->factor, FOR_LEAST_NORM, &space));
    block_project(&space->basis, shorter);
    return SPICA_OK;
}

spica_status null_space_part(const struct null_space *space, double *b)
{
    const int64_t n = space->factor->analysis->pattern.n;
    weigh(space, true, b);
    if (space->scale) {
        const struct block y = {n, n, 1, b};
        TRY(null_space_components(space, &y));
        TRY(combine(space, &y));
    } else {
        double component[MOST_DENSE_ZEROS];
        for (int32_t j = 0; j < space->basis.count; j++)
            component[j] = dot(block_column(&space->basis, j), b, n) / (1 + 0.25 * j);
        memset(b, 0, n * sizeof *b);
        for (int32_t j = 0; j < space->basis.count; j++)
            add_multiple(b, component[j], block_column(&space->basis, j), n);
    }
    weigh(space, true, b);
    return SPICA_OK;
}
