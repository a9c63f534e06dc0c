/* Expands one triangle of A into full rows of integer logarithms, and drops its stored zeros. */
#include "lib/scale/weights.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "lib/scale/logarithm.h"

/* Sets end[i] to the position after the last entry of row i, and end[n] to the total. The n + 1
 * items are zero on entry. */
static void find_row_ends(const struct symmetric *a, int64_t *end)
{
    for (int32_t k = 0; k < a->n; k++) {
        int64_t length = a->value[a->start[k]] != 0;
        for (int64_t p = a->start[k] + 1; p < a->start[k + 1]; p++) {
            length += a->value[p] != 0;
            end[a->row[p]] += a->value[p] != 0;
        }
        end[a->row[a->start[k]]] += length;
    }
    for (int32_t i = 0; i < a->n; i++)
        end[i + 1] += end[i];
}

static void prepend(struct weights *w, int32_t i, int32_t j, double value)
{
    if (value == 0)
        return;
    const int32_t weight = weight_of_value(value);
    const int64_t p = --w->start[i];
    w->column[p] = j;
    w->weight[p] = (int16_t)weight;
    w->heaviest = max32(w->heaviest, weight);
}

/* Fills each row from its end, which moves start[i] back to its beginning. The diagonal entries are
 * written last, so that they come first. */
static void fill_rows(const struct symmetric *a, struct weights *w)
{
    for (int32_t k = a->n - 1; k >= 0; k--) {
        const int32_t j = a->row[a->start[k]];
        for (int64_t p = a->start[k + 1] - 1; p > a->start[k]; p--) {
            prepend(w, a->row[p], j, a->value[p]);
            prepend(w, j, a->row[p], a->value[p]);
        }
    }
    for (int32_t k = 0; k < a->n; k++)
        prepend(w, a->row[a->start[k]], a->row[a->start[k]], a->value[a->start[k]]);
}

spica_status weights_create(const struct symmetric *a, struct weights *w)
{
    *w = (struct weights){
        .n = a->n,
        .start = allocate_zeroed((int64_t)a->n + 1, sizeof(int64_t)),
        .heaviest = INT16_MIN,
    };
    if (!w->start)
        return SPICA_ERROR_MEMORY;
    find_row_ends(a, w->start);
    w->column = allocate(w->start[a->n], sizeof(int32_t));
    w->weight = allocate(w->start[a->n], sizeof(int16_t));
    if (!w->column || !w->weight)
        return SPICA_ERROR_MEMORY;
    fill_rows(a, w);
    return SPICA_OK;
}

void weights_free(struct weights *w)
{
    free(w->start);
    free(w->column);
    free(w->weight);
    *w = (struct weights){0};
}
