/* From the duals of the heaviest matching to a symmetric scaling, after Duff and Pralet. */
#include "base/memory.h"
#include "base/status.h"
#include "lib/scale/assign.h"
#include "lib/scale/equilibrate.h"
#include "lib/scale/logarithm.h"

#include <math.h>

/* How many bits a dual may lie below the one that scales the largest entry of all to 1. */
enum { DRIFT_LIMIT = 64 };

/* The mean of two duals as an exponent. It is rounded a little low, so that no entry exceeds 2
 * for all the leeway and the rounding of its weight. */
static int32_t exponent_of_duals(int64_t u, int64_t v)
{
    const int64_t unit = 2 * STEPS_PER_BIT;
    const int64_t sum = u + v + STEPS_PER_BIT - 1 - LEEWAY;
    return bounded_exponent(sum / unit - (sum % unit < 0));
}

/* Whether the diagonal is full and scaling it to 1 leaves nothing larger. Then it is the heaviest
 * matching, and this fills `match` and `exponent` without a search. */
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

/* Where even the best duals grow exponentially, cuts them off. Matched entries keep their size. */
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

/* Scales the largest entry of an unmatched row to about 1. All its columns are matched. */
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

static spica_status match_by_search(const struct symmetric *a, int32_t *match, int32_t *exponent)
{
    const int64_t n = a->n;
    int64_t *duals = allocate(n, 2 * sizeof(int64_t) + sizeof(int32_t));
    if (!duals)
        return SPICA_ERROR_MEMORY;
    const struct assignment m = {match, (int32_t *)(duals + 2 * n), duals, duals + n};
    struct weights w;
    spica_status status = weights_create(a, &w);
    if (status == SPICA_OK)
        status = find_exponents(&w, &m, exponent);
    weights_free(&w);
    free(duals);
    return status;
}

/* Moves each anchor to the matched entry, unless the limits on the factors have left that small. */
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

/* The closing equilibration changes a factor only where a limit has cut off the duals. */
static spica_status match_and_scale(const struct symmetric *a, const struct scaling *s,
                                    int32_t *exponent)
{
    if (!match_diagonal(a, s->match, exponent))
        TRY(match_by_search(a, s->match, exponent));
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
