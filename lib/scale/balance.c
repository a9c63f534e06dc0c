/* Chooses, among the duals that are optimal for a matching, ones that give a moderate scaling.
 * Those that the augmenting searches leave can drift apart without bound along a chain of entries.
 *
 * For a matched entry (i, j), adding shift[j] to v[j] and subtracting it from u[i] keeps its slack
 * at 0. The ideal shift splits the weight evenly, so that u[i] = v[j]. Every other entry (i, k) of
 * the row requires
 *
 *     shift[k] <= shift[j] + slack(i, k) + LEEWAY.
 *
 * These are the constraints of a shortest-path problem, so one search from all columns at once
 * finds the greatest shifts that nowhere exceed the ideal. That leaves v below the even split. The
 * matrix is symmetric, so u errs as far the other way, and the mean (u + v) / 2 is centred. */
#include "base/memory.h"
#include "lib/scale/assign.h"
#include "lib/scale/queue.h"

/* Enforces the constraints of the row matched to column j, by lowering the shifts of the other
 * matched columns in that row. The columns that change join `queue`, unless it is null. */
static void limit_shifts(const struct weights *w, const struct assignment *m, int32_t j,
                         int64_t *shift, struct queue *queue)
{
    const int32_t i = m->row_of[j];
    for (int64_t p = w->start[i]; p < w->start[i + 1]; p++) {
        const int32_t other = w->column[p];
        const int64_t limit = shift[j] + slack_of(w, m, i, p) + LEEWAY;
        if (limit < shift[other] && m->row_of[other] >= 0) {
            shift[other] = limit;
            if (queue)
                queue_raise(queue, other);
        }
    }
}

/* Starts from the ideal shifts. One pass over the columns in each direction settles most of them,
 * and Dijkstra's algorithm settles the rest. */
static void find_shifts(const struct weights *w, const struct assignment *m, int64_t *shift,
                        struct queue *queue)
{
    for (int32_t j = 0; j < w->n; j++)
        if (m->row_of[j] >= 0)
            shift[j] = (m->u[m->row_of[j]] - m->v[j]) >> 1;
    for (int32_t j = w->n - 1; j >= 0; j--)
        if (m->row_of[j] >= 0)
            limit_shifts(w, m, j, shift, NULL);
    for (int32_t j = 0; j < w->n; j++)
        if (m->row_of[j] >= 0 && !queue->place[j])
            limit_shifts(w, m, j, shift, queue);
    while (queue->size > 0)
        limit_shifts(w, m, queue_pop(queue), shift, queue);
}

spica_status balance_duals(const struct weights *w, const struct assignment *m)
{
    const int64_t n = w->n;
    int64_t *shift = allocate_zeroed(n + 1, sizeof(int64_t) + 2 * sizeof(int32_t));
    if (!shift)
        return SPICA_ERROR_MEMORY;
    int32_t *indices = (int32_t *)(shift + n);
    struct queue queue = {.key = shift, .place = indices, .item = indices + n};
    find_shifts(w, m, shift, &queue);
    for (int32_t j = 0; j < n; j++) {
        if (m->row_of[j] >= 0) {
            m->u[m->row_of[j]] -= shift[j];
            m->v[j] += shift[j];
        }
    }
    free(shift);
    return SPICA_OK;
}
