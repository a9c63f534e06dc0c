/* Builds the lower triangle of the pattern of P A P^T from the graph of A, and finds entries in it.
 * The rows are appended to their columns in elimination order, so each column is sorted and allows
 * a binary search. */
#include "lib/matrix/pattern.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/threads.h"
#include "lib/matrix/view.h"

spica_status pattern_fill(struct pattern *pattern, const struct graph *graph)
{
    const int32_t n = pattern->n;
    const int32_t *position = pattern->position;
    int64_t *start = pattern->start = allocate((int64_t)n + 1, sizeof *start);
    pattern->variable = allocate(n + graph->start[n] / 2, sizeof *pattern->variable);
    if (!start || !pattern->variable)
        return SPICA_ERROR_MEMORY;

    /* start[k + 1] serves as the cursor of column k, and so ends where the next one starts. */
    int64_t total = start[0] = 0;
    for (int32_t k = 0; k < n; k++) {
        const int32_t v = pattern->order[k];
        start[k + 1] = total++;
        for (int64_t e = graph->start[v]; e < graph->start[v + 1]; e++)
            total += position[graph->adjacent[e]] > k;
    }
    for (int32_t k = 0; k < n; k++) {
        const int32_t v = pattern->order[k];
        pattern->variable[start[k + 1]++] = v;
        for (int64_t e = graph->start[v]; e < graph->start[v + 1]; e++) {
            const int32_t column = position[graph->adjacent[e]];
            if (column < k)
                pattern->variable[start[column + 1]++] = v;
        }
    }
    return SPICA_OK;
}

int64_t pattern_find(const struct pattern *pattern, int32_t i, int32_t j)
{
    const int32_t *position = pattern->position;
    const int32_t row = max32(position[i], position[j]);
    const int32_t column = min32(position[i], position[j]);
    int64_t slot = pattern->start[column];
    if (i == j)
        return slot;
    for (int64_t left = pattern->start[column + 1] - slot; left > 1; left -= left / 2)
        slot += position[pattern->variable[slot + left / 2]] <= row ? left / 2 : 0;
    return position[pattern->variable[slot]] == row ? slot : -1;
}

struct remembering {
    const struct pattern *pattern;
    const spica_matrix *a;
};

static void find_slots(void *context, int64_t first, int64_t end)
{
    const struct remembering *r = context;
    struct view_walk walk;
    for (view_begin_part(&walk, r->a, first, end); view_next(&walk);)
        for (int32_t e = 0; e < walk.count; e++)
            r->pattern->slot[walk.first + e] =
                pattern_find(r->pattern, walk.row[e], walk.column[e]);
}

/* Sets `distinct`, with one bit of workspace for each slot. */
static spica_status check_distinct(struct pattern *pattern)
{
    uint64_t *seen = allocate_zeroed(pattern_slots(pattern) / 64 + 1, sizeof *seen);
    if (!seen)
        return SPICA_ERROR_MEMORY;
    uint64_t twice = 0;
    for (int64_t e = 0; e < pattern->entries && !twice; e++) {
        const uint64_t bit = UINT64_C(1) << pattern->slot[e] % 64;
        twice = seen[pattern->slot[e] / 64] & bit;
        seen[pattern->slot[e] / 64] |= bit;
    }
    pattern->distinct = !twice;
    free(seen);
    return SPICA_OK;
}

spica_status pattern_remember(struct pattern *pattern, const spica_matrix *a, int threads)
{
    pattern->base = a->base;
    pattern->hash = view_hash(a);
    pattern->entries = view_entries(a);
    if (pattern_slots(pattern) > UINT32_MAX)
        return SPICA_OK;
    pattern->slot = allocate(pattern->entries, sizeof *pattern->slot);
    if (!pattern->slot)
        return SPICA_ERROR_MEMORY;
    share_out(threads, pattern->entries, 8 * (double)pattern->entries, find_slots,
              &(struct remembering){pattern, a});
    return check_distinct(pattern);
}

void pattern_free(struct pattern *pattern)
{
    free(pattern->order);
    free(pattern->position);
    free(pattern->start);
    free(pattern->variable);
    free(pattern->slot);
}
