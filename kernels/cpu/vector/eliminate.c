/* The `eliminate` kernel: P A P^T = L D L^T with threshold partial pivoting and 1x1 and 2x2 pivots,
 * on a lower trapezoid of fully summed columns. A candidate is one of those columns that has not
 * been eliminated yet.
 *
 * The kernel is left-looking within a batch of PIVOT_BATCH pivots: a candidate is brought up to
 * date in a copy, so a test that fails changes nothing, and any candidate may be the partner in a
 * 2x2 pivot. After each batch, one update brings all the remaining candidates up to date.
 *
 * With strict compressed pivoting (kernels/cpu/pivoting.c) the last rows, C, are bounds on the
 * entries below the diagonal block. They take the worst case of each update:
 * C(:, rest) += C(:, pivots) |L(rest, pivots)|^T. A pivot's own column of C is stored negated, so
 * that the subtracting kernels can do this. */
#include "kernels/cpu/vector/divide.h"

#include <string.h>

/* This many failures in a row show that the bounds have grown too loose. */
enum { MISSES_ON_LOOSE_BOUNDS = 8 };

struct state {
    const struct kernels *kernels;
    const struct elimination_block *block;
    struct tile a;
    int32_t exact;   /* the number of rows that hold entries, not bounds */
    int32_t applied; /* the pivot columns that the candidates in `a` have been updated by */
    int32_t done;    /* the columns eliminated so far */
    struct pivots *pivots;
    scalar *scratch;
};

/* An up-to-date copy of a candidate's column, with its diagonal entry taken out. */
struct candidate {
    int32_t index;
    scalar *entry; /* indexed by row */
    scalar diagonal;
};

/* The negated bounds in the pivot columns that are still to be applied. */
static struct tile pending_bounds(const struct state *s)
{
    return tile_block(&s->a, s->exact, s->applied, s->block->bounds, s->done - s->applied);
}

/* Copies candidate j, with its part above the diagonal, into `c`, and updates the copy by the
 * pivots that are still to be applied. */
static void fetch(const struct state *s, int32_t j, struct candidate *c)
{
    const int64_t ld = s->a.ld;
    const int32_t pending = s->done - s->applied;
    for (int32_t i = s->done; i < j; i++)
        c->entry[i] = s->a.a[i * ld + j];
    memcpy(c->entry + j, s->a.a + j * ld + j, (s->a.rows - j) * sizeof *c->entry);
    if (pending > 0) {
        const struct tile l = tile_block(&s->a, s->done, s->applied, s->exact - s->done, pending);
        const scalar *d = s->pivots->d + 2 * (int64_t)s->applied;
        scalar row[PIVOT_BATCH + 1];
        for (int32_t k = 0; k < pending; k++)
            row[k] = times_d(l.a + (j - s->done), ld, d, k);
        s->kernels->forward_update(&l, row, c->entry + s->done, 1);
        if (s->block->bounds > 0) {
            const struct tile bounds = pending_bounds(s);
            for (int32_t k = 0; k < pending; k++)
                row[k] = fabs(tile_column(&l, k)[j - s->done]);
            s->kernels->forward_update(&bounds, row, c->entry + s->exact, 1);
        }
    }
    c->index = j;
    c->diagonal = c->entry[j];
    c->entry[j] = 0;
}

/* The largest off-diagonal magnitude of a candidate, in the rows that the tests see. */
INLINE real largest_tested(const struct state *s, const struct candidate *c)
{
    return largest_of(c->entry + s->done, s->block->tested - s->done);
}

static void run_update(const struct state *s, const struct update *update)
{
    const struct update_hook hook = s->block->hook;
    if (hook.run)
        hook.run(hook.context, update);
    else
        s->kernels->update(update, s->scratch);
}

/* C(:, rest) += C(:, pivots) |L(rest, pivots)|^T, for the pivots of the present batch. */
static void raise_bounds(const struct state *s)
{
    const struct tile bounds = pending_bounds(s);
    const int32_t rest = s->a.columns - s->done;
    scalar *room = s->block->work + 2 * (int64_t)s->a.rows;
    const struct tile magnitudes = {{room}, rest, bounds.columns, rest, s->done, s->applied};
    for (int32_t k = 0; k < bounds.columns; k++) {
        const scalar *l = tile_column(&s->a, s->applied + k) + s->done;
        for (int32_t i = 0; i < rest; i++)
            room[(int64_t)k * rest + i] = fabs(l[i]);
    }
    run_update(s, &(struct update){tile_span(&bounds), tile_span(&magnitudes), .c = &s->a});
}

/* Updates all candidates by the pivots that are still to be applied. */
static void apply_batch(struct state *s)
{
    const struct range rest = {s->done, s->a.columns};
    if (s->done > s->applied && rest.first < rest.end) {
        const struct tile l = tile_block(&s->a, 0, s->applied, s->exact, s->done - s->applied);
        const struct update update = {.a = {&l, {s->done, s->exact}},
                                      .b = {&l, rest},
                                      .d = s->pivots->d + 2 * (int64_t)s->applied,
                                      .c = &s->a};
        run_update(s, &update);
        if (s->block->bounds > 0)
            raise_bounds(s);
    }
    s->applied = s->done;
}

static void swap(scalar *x, scalar *y)
{
    const scalar kept = *x;
    *x = *y;
    *y = kept;
}

/* One half of the symmetric interchange of k and j > k: swaps the two rows of L, and moves column k
 * to position j. The caller then writes column k from its copy of candidate j. */
static void move_to(struct state *s, int32_t k, int32_t j)
{
    const int64_t ld = s->a.ld;
    scalar *a = s->a.a;
    for (int32_t c = 0; c < s->done; c++)
        swap(&a[c * ld + k], &a[c * ld + j]);
    for (int32_t i = k + 1; i < j; i++)
        a[i * ld + j] = a[k * ld + i];
    a[j * ld + j] = a[k * ld + k];
    memcpy(a + j * ld + j + 1, a + k * ld + j + 1, (s->a.rows - j - 1) * sizeof *a);
    const int32_t kept = s->pivots->permutation[k];
    s->pivots->permutation[k] = s->pivots->permutation[j];
    s->pivots->permutation[j] = kept;
}

static void store_bounds(const struct state *s, const struct candidate *c, int32_t k)
{
    scalar *column = tile_column(&s->a, k);
    for (int32_t i = s->exact; i < s->a.rows; i++)
        column[i] = -c->entry[i];
}

static void record(struct state *s, real largest)
{
    s->pivots->largest = largest > s->pivots->largest ? largest : s->pivots->largest;
}

/* Eliminates a candidate as the next 1x1 pivot, with the value `pivot`, which may be 0. */
static void take_single(struct state *s, struct candidate *c, scalar pivot)
{
    const int32_t k = s->done;
    if (c->index != k) {
        move_to(s, k, c->index);
        c->entry[c->index] = c->entry[k];
    }
    scalar *l = tile_column(&s->a, k);
    const scalar reciprocal = pivot != 0 ? 1 / pivot : 0;
    l[k] = 1;
    record(s, divide_column(c->entry + k + 1, reciprocal, s->block->rule.negligible, l + k + 1,
                            s->exact - k - 1));
    s->pivots->d[2 * (int64_t)k] = pivot;
    s->pivots->d[2 * (int64_t)k + 1] = 0;
    s->applied += pivot == 0 && s->applied == k; /* a zero pivot updates nothing */
    store_bounds(s, c, k);
    s->done++;
}

/* Eliminates two candidates as the next 2x2 pivot, whose off-diagonal entry is `off`. `x` must come
 * before `y` among the candidates. */
static void take_pair(struct state *s, const struct candidate *x, const struct candidate *y,
                      scalar off)
{
    const int32_t k = s->done;
    const int32_t from[] = {x->index, y->index};
    for (int32_t t = 0; t < 2; t++) {
        if (from[t] != k + t) {
            move_to(s, k + t, from[t]);
            x->entry[from[t]] = x->entry[k + t];
            y->entry[from[t]] = y->entry[k + t];
        }
    }
    const struct pair_inverse inverse = invert_pair(x->diagonal, off, y->diagonal);
    scalar *l = tile_column(&s->a, k) + k;
    scalar *m = l + s->a.ld;
    l[0] = m[1] = 1;
    l[1] = 0;
    record(s, divide_pair(x->entry + k + 2, y->entry + k + 2, inverse, s->block->rule.negligible,
                          l + 2, m + 2, s->exact - k - 2));
    const scalar d[] = {x->diagonal, off, y->diagonal, 0};
    memcpy(s->pivots->d + 2 * (int64_t)k, d, sizeof d);
    store_bounds(s, x, k);
    store_bounds(s, y, k + 1);
    s->done += 2;
}

/* The 1x1 test, |a(j,j)| >= u max |a(i,j)|, in the form that bounds the computed l exactly. */
static bool single_passes(const struct pivot_rule *rule, scalar diagonal, real largest)
{
    return fabs(diagonal) > rule->small && largest * fabs(1 / diagonal) <= rule->growth;
}

/* The 2x2 test, |P^-1| [largest_x; largest_y] <= 1/u, for P = [a b; b c]. Its determinant must
 * not come from cancellation, nor may it hide an eigenvalue that would be a zero pivot. */
static bool pair_passes(const struct pivot_rule *rule, scalar a, scalar b, scalar c, real largest_x,
                        real largest_y)
{
    const struct pair_inverse inverse = invert_pair(a, b, c);
    const real reduced = fabs(inverse.reduced);
    const real largest_entry = fmax(fabs(b), fmax(fabs(a), fabs(c)));
    return reduced >= 0.5 * fmax(fabs(a / b * c), fabs(b)) && isfinite(reduced) &&
           reduced * (fabs(b) / largest_entry) > 0.5 * rule->small &&
           largest_x * fabs(inverse.first) + largest_y * fabs(inverse.off) <= rule->growth &&
           largest_x * fabs(inverse.off) + largest_y * fabs(inverse.second) <= rule->growth;
}

/* Tries x in a 2x2 pivot with the candidate whose row has the largest entry of x, and then that
 * partner alone as a 1x1 pivot. The partner is copied to `y`. Returns whether a pivot was taken. */
static bool try_partner(struct state *s, struct candidate *x, struct candidate *y)
{
    const struct pivot_rule *rule = &s->block->rule;
    const real magnitude = largest_of(x->entry + s->done, s->a.columns - s->done);
    if (magnitude <= rule->small)
        return false;
    int32_t partner = s->done;
    while (fabs(x->entry[partner]) != magnitude)
        partner++;
    fetch(s, partner, y);

    const scalar off = x->entry[partner];
    const scalar mirrored = y->entry[x->index];
    x->entry[partner] = y->entry[x->index] = 0;
    const real largest_x = largest_tested(s, x);
    const real largest_y = largest_tested(s, y);
    const bool ordered = x->index < y->index;
    if (ordered ? pair_passes(rule, x->diagonal, off, y->diagonal, largest_x, largest_y)
                : pair_passes(rule, y->diagonal, off, x->diagonal, largest_y, largest_x)) {
        take_pair(s, ordered ? x : y, ordered ? y : x, off);
        return true;
    }
    x->entry[partner] = off;
    y->entry[x->index] = mirrored;
    if (!single_passes(rule, y->diagonal, fmax(largest_y, fabs(mirrored))))
        return false;
    take_single(s, y, y->diagonal);
    return true;
}

/* Tries x as a 1x1 pivot, then as a zero pivot, then with a partner. Returns whether a pivot was
 * taken. */
static bool try_candidate(struct state *s, struct candidate *x, struct candidate *y)
{
    const struct pivot_rule *rule = &s->block->rule;
    const real largest = largest_tested(s, x);
    if (single_passes(rule, x->diagonal, largest))
        take_single(s, x, x->diagonal);
    else if (rule->zeros && largest <= rule->small && fabs(x->diagonal) <= rule->small)
        take_single(s, x, 0);
    else
        return try_partner(s, x, y);
    return true;
}

/* Eliminates a candidate that failed the tests, by the rule's last resort: as a zero pivot, or with
 * its diagonal entry, perturbed if it is small. A value that is not finite is kept as the pivot,
 * for the caller to find. */
static void force(struct state *s, struct candidate *x)
{
    const struct pivot_rule *rule = &s->block->rule;
    scalar pivot = x->diagonal;
    if (rule->resort == RESORT_ZERO && isfinite(pivot)) {
        pivot = isfinite(largest_tested(s, x)) ? 0 : INFINITY;
    } else if (fabs(pivot) <= rule->small) {
        pivot = pivot < 0 ? -rule->small : rule->small;
        s->pivots->perturbed++;
    }
    take_single(s, x, pivot);
}

void eliminate_kernel(const struct kernels *kernels, const struct elimination_block *block,
                      struct pivots *pivots, scalar *scratch)
{
    struct state s = {kernels,          block,
                      block->a,         block->a.rows - block->bounds,
                      .pivots = pivots, .scratch = scratch};
    s.a.first_row = s.a.first_column = 0;
    struct candidate x = {.entry = block->work};
    struct candidate y = {.entry = block->work + s.a.rows};
    for (int32_t k = 0; k < s.a.columns; k++)
        pivots->permutation[k] = k;
    pivots->perturbed = 0;
    pivots->largest = 0;

    /* Go round the candidates until a whole round finds nothing. */
    bool forcing = false;
    for (int32_t j = 0, misses = 0; s.done < s.a.columns; j++) {
        forcing |= misses >= s.a.columns - s.done;
        if (forcing && block->rule.resort == RESORT_DELAY)
            break;
        if (block->bounds > 0 && misses >= MISSES_ON_LOOSE_BOUNDS &&
            bounds_repay_renewal(s.done, s.a.columns - s.done))
            break;
        if (s.done - s.applied >= PIVOT_BATCH || misses == PIVOT_BATCH)
            apply_batch(&s);
        j = j < s.done || j >= s.a.columns ? s.done : j;
        fetch(&s, j, &x);
        misses = try_candidate(&s, &x, &y) ? 0 : misses + 1;
        if (forcing && misses > 0)
            force(&s, &x);
    }
    apply_batch(&s);
    pivots->eliminated = s.done;
}
