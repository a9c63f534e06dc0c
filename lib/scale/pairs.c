/* Chooses candidates for 2x2 pivots from a matching. The map from each row to its matched column is
 * a permutation of the matched variables. Two successive variables i and j of one of its cycles
 * have a scaled a(i,j) of about 1, so each cycle is split into such pairs, as in Duff and Pralet,
 * "Strategies for scaling and pivoting for sparse symmetric indefinite problems" (2005). A pair is
 * dropped if both its variables are good 1x1 pivots. */
#include "base/memory.h"
#include "lib/scale/scale.h"

#include <math.h>

/* A scaled diagonal entry of this size is a good pivot on its own. */
static const double GOOD_PIVOT = 0x1p-4;

enum { UNVISITED = -2 };

struct cycles {
    const int32_t *next;    /* the matching: each variable's successor in its cycle */
    const double *diagonal; /* the magnitudes of the diagonal entries of S A S */
};

/* Whether i or its successor is too small to be a 1x1 pivot. */
static bool needs_pairing(const struct cycles *cycles, int32_t i)
{
    return cycles->diagonal[i] < GOOD_PIVOT || cycles->diagonal[cycles->next[i]] < GOOD_PIVOT;
}

/* Sets `*length` to that of the cycle through `first`, and returns the variable at which its pairs
 * begin. An odd cycle leaves out the variable with the largest diagonal entry. An even cycle can be
 * split in two ways, and takes the one that keeps fewer pairs, which is the one that puts small
 * diagonal entries together. */
static int32_t choose_split(const struct cycles *cycles, int32_t first, int32_t *length)
{
    int32_t kept[2] = {0, 0};
    int32_t largest = first;
    int32_t i = first;
    *length = 0;
    do {
        kept[(*length)++ % 2] += needs_pairing(cycles, i);
        if (cycles->diagonal[i] > cycles->diagonal[largest])
            largest = i;
        i = cycles->next[i];
    } while (i != first);
    if (*length % 2)
        return cycles->next[largest];
    return kept[1] < kept[0] ? cycles->next[first] : first;
}

static void split_cycle(const struct cycles *cycles, int32_t first, int32_t *partner)
{
    int32_t left;
    int32_t i = choose_split(cycles, first, &left);
    for (; left >= 2; left -= 2) {
        const int32_t j = cycles->next[i];
        const bool kept = needs_pairing(cycles, i);
        partner[i] = kept ? j : -1;
        partner[j] = kept ? i : -1;
        i = cycles->next[j];
    }
    if (left)
        partner[i] = -1;
}

spica_status matching_pairs(const struct symmetric *a, const struct scaling *s, int32_t *partner)
{
    double *diagonal = allocate(a->n, sizeof(double));
    if (!diagonal)
        return SPICA_ERROR_MEMORY;
    for (int32_t k = 0; k < a->n; k++) {
        const int32_t i = a->row[a->start[k]];
        diagonal[i] = fabs(a->value[a->start[k]]) * s->scale[i] * s->scale[i];
        partner[i] = s->match[i] < 0 ? -1 : UNVISITED;
    }
    const struct cycles cycles = {s->match, diagonal};
    for (int32_t i = 0; i < a->n; i++)
        if (partner[i] == UNVISITED)
            split_cycle(&cycles, i, partner);
    free(diagonal);
    return SPICA_OK;
}
