/* Choosing among the optimal duals. Those that the searches leave behind can drift apart without
 * bound along a chain.
 *
 * Each matched entry would rather split its weight evenly between its row and its column. One
 * search from all columns at once finds the greatest optimal v that nowhere exceeds the even split.
 * The matrix is symmetric, so u errs as far the other way, and their mean is centred. */
#include "base/memory.h"
#include "lib/scale/assign.h"
#include "lib/scale/queue.h"

/* Column j is to gain shift[j], and its row to lose as much. Lowers the shifts of the other
 * columns in that row as far as their slack demands, and adds those to the queue if there is one.
 */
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

/* A sweep each way settles most columns, and Dijkstra's method the rest. */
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
