/* Computes a symmetric scaling from a maximum-product matching. The duals u and v of the matching
 * are the logarithms of row and column scalings R and C such that |R A C| <= 1, with equality on
 * the matched entries. A is symmetric, so S = sqrt(R C) does the same for S A S. This follows Duff
 * and Pralet, "Strategies for scaling and pivoting for sparse symmetric indefinite problems"
 * (2005).
 *
 * Here the duals are in units of weight (see logarithm.h), and S is rounded to powers of two. */
#include "base/memory.h"
#include "base/status.h"
#include "lib/scale/assign.h"
#include "lib/scale/equilibrate.h"
#include "lib/scale/logarithm.h"

#include <math.h>

/* How many bits a dual may lie below the value that scales the largest entry of A to 1. */
enum { DRIFT_LIMIT = 64 };

/* The exponent of the factor for the duals u and v: their mean, converted to bits. It is rounded a
 * little low, so that no scaled entry exceeds 2 despite LEEWAY and the rounding of its weight. */
static int32_t exponent_of_duals(int64_t u, int64_t v)
{
    const int64_t unit = 2 * STEPS_PER_BIT;
    const int64_t sum = u + v + STEPS_PER_BIT - 1 - LEEWAY;
    return bounded_exponent(sum / unit - (sum % unit < 0));
}

/* Returns whether the diagonal has no zero, and scaling it to 1 leaves no entry of larger weight.
 * The diagonal is then an optimal matching, and this fills `match` and `exponent` without a search.
 * Otherwise `exponent` has only served as workspace. */
static bool match_diagonal(const struct symmetric *a, int32_t *match, int32_t *exponent)
{
    int32_t *diagonal = exponent;
    for (int32_t k = 0; k < a->n; k++) {
        if (a->value[a->start[k]] == 0)
            return false;
        diagonal[a->row[a->start[k]]] = weight_of_value(a->value[a->start[k]]);
    }
    for (int32_t k = 0; k < a->n; k++) {
        const int32_t of_column = diagonal[a->row[a->start[k]]];
        for (int64_t p = a->start[k] + 1; p < a->start[k + 1]; p++)
            if (a->value[p] != 0 &&
                2 * weight_of_value(a->value[p]) > of_column + diagonal[a->row[p]])
                return false;
    }
    for (int32_t i = 0; i < a->n; i++) {
        match[i] = i;
        exponent[i] = exponent_of_duals(-diagonal[i], 0);
    }
    return true;
}

/* In some matrices even the balanced duals give factors that grow exponentially along a chain. This
 * raises a dual that lies beyond DRIFT_LIMIT, and lowers the other dual of its matched entry by as
 * much. Matched entries keep a slack of 0, but other slacks may become negative. */
static void limit_drift(const struct weights *w, const struct assignment *m)
{
    const int64_t least = -w->heaviest / 2 - DRIFT_LIMIT * STEPS_PER_BIT;
    for (int32_t i = 0; i < w->n; i++) {
        const int32_t j = m->column_of[i];
        if (j < 0)
            continue;
        const int64_t shift = max64(least - m->u[i], 0) - max64(least - m->v[j], 0);
        m->u[i] += shift;
        m->v[j] -= shift;
    }
}

/* The exponent that scales the largest entry of the unmatched row i to about 1. All its columns are
 * matched, so their exponents are known. */
static int32_t exponent_of_unmatched(const struct weights *w, const int32_t *exponent, int32_t i)
{
    if (length_of(w, i) == 0)
        return 0;
    int32_t heaviest = INT32_MIN;
    for (int64_t p = w->start[i]; p < w->start[i + 1]; p++)
        heaviest = max32(heaviest, w->weight[p] + STEPS_PER_BIT * exponent[w->column[p]]);
    return exponent_of_duals(-heaviest, -heaviest);
}

static spica_status find_exponents(const struct weights *w, const struct assignment *m,
                                   int32_t *exponent)
{
    TRY(assign(w, m));
    TRY(balance_duals(w, m));
    limit_drift(w, m);
    for (int32_t i = 0; i < w->n; i++)
        if (m->column_of[i] >= 0)
            exponent[i] = exponent_of_duals(m->u[i], m->v[i]);
    for (int32_t i = 0; i < w->n; i++)
        if (m->column_of[i] < 0)
            exponent[i] = exponent_of_unmatched(w, exponent, i);
    return SPICA_OK;
}

/* Fills `match` and `exponent`. Given `offset`, which is workspace of n items, the duals are
 * balanced in neutral units (see weights_neutralize()), and otherwise in those of A. */
static spica_status match_by_search(const struct symmetric *a, int32_t *offset, int32_t *match,
                                    int32_t *exponent)
{
    const int64_t n = a->n;
    int64_t *duals = allocate(n, 2 * sizeof(int64_t) + sizeof(int32_t));
    if (!duals)
        return SPICA_ERROR_MEMORY;
    const struct assignment m = {match, (int32_t *)(duals + 2 * n), duals, duals + n};
    struct weights w;
    spica_status status = weights_create(a, &w);
    if (status == SPICA_OK && offset)
        status = weights_neutralize(&w, offset);
    if (status == SPICA_OK)
        status = find_exponents(&w, &m, exponent);
    for (int32_t i = 0; status == SPICA_OK && offset && i < n; i++)
        exponent[i] = bounded_exponent(exponent[i] + offset[i]);
    weights_free(&w);
    free(duals);
    return status;
}

/* Moves each row's anchor from its largest entry to its matched entry, unless the limits on the
 * factors have left that entry small. */
static void anchor_at_matching(const struct symmetric *a, const struct scaling *s)
{
    for (int32_t k = 0; k < a->n; k++) {
        const int32_t j = a->row[a->start[k]];
        for (int64_t p = a->start[k]; p < a->start[k + 1]; p++) {
            const int32_t i = a->row[p];
            if ((s->match[i] != j && s->match[j] != i) ||
                fabs(a->value[p]) * s->scale[j] * s->scale[i] <= 0.25)
                continue;
            if (s->match[i] == j)
                s->anchor[i] = p;
            if (s->match[j] == i)
                s->anchor[j] = p;
        }
    }
}

/* The final equilibration sets the factors and the anchors from the exponents. It changes an
 * exponent only where DRIFT_LIMIT or SCALE_EXPONENT_LIMIT has cut off the duals. */
static spica_status match_and_scale(const struct symmetric *a, const struct scaling *s,
                                    int32_t *exponent)
{
    if (!match_diagonal(a, s->match, exponent))
        TRY(match_by_search(a, NULL, s->match, exponent));
    equilibrate_from(a, exponent, s);
    anchor_at_matching(a, s);
    return SPICA_OK;
}

spica_status scale_by_matching(const struct symmetric *a, const struct scaling *s)
{
    int32_t *exponent = allocate(a->n, sizeof(int32_t));
    const spica_status status = exponent ? match_and_scale(a, s, exponent) : SPICA_ERROR_MEMORY;
    free(exponent);
    return status;
}

/* Copies the values of A, with zeros in the rows and columns of the redundant variables. */
static void copy_without(const struct symmetric *a, const bool *redundant, double *values)
{
    for (int32_t k = 0; k < a->n; k++)
        for (int64_t p = a->start[k]; p < a->start[k + 1]; p++)
            values[p] = redundant[a->row[p]] || redundant[a->row[a->start[k]]] ? 0 : a->value[p];
}

/* Gives each redundant variable the exponent that scales its largest entry beside the other
 * variables to about 1, so that it does not disturb their factors. */
static void fit_redundant(const struct symmetric *a, const bool *redundant, int32_t *exponent)
{
    for (int32_t i = 0; i < a->n; i++)
        exponent[i] = redundant[i] ? SCALE_EXPONENT_LIMIT : exponent[i];
    for (int32_t k = 0; k < a->n; k++) {
        const int32_t j = a->row[a->start[k]];
        for (int64_t p = a->start[k]; p < a->start[k + 1]; p++) {
            const int32_t i = a->row[p];
            if (redundant[i] == redundant[j] || a->value[p] == 0)
                continue;
            const int32_t fitted = redundant[i] ? i : j, other = redundant[i] ? j : i;
            const int32_t most = bounded_exponent(-ceiling_log2(a->value[p]) - exponent[other]);
            exponent[fitted] = min32(exponent[fitted], most);
        }
    }
}

spica_status scale_without_redundant(const struct symmetric *a, const bool *redundant,
                                     const struct scaling *s)
{
    int32_t *exponent = allocate(a->n, 2 * sizeof(int32_t));
    double *values = allocate(a->start[a->n], sizeof *values);
    spica_status status = SPICA_ERROR_MEMORY;
    if (exponent && values) {
        struct symmetric rest = *a;
        rest.value = values;
        copy_without(a, redundant, values);
        status = match_by_search(&rest, exponent + a->n, s->match, exponent);
    }
    if (status == SPICA_OK) {
        fit_redundant(a, redundant, exponent);
        equilibrate_from(a, exponent, s);
        anchor_at_matching(a, s);
    }
    free(values);
    free(exponent);
    return status;
}
