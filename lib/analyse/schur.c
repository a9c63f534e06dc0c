/* The list of Schur variables, and the changes to the graph, the values and the elimination order
 * that leave those variables uneliminated. */
#include "lib/analyse/schur.h"

#include "base/memory.h"
#include "base/status.h"

#include <inttypes.h>

spica_status schur_make(struct schur *schur, int32_t n, int64_t count, const int32_t *list,
                        int base)
{
    *schur = (struct schur){0};
    if (!list)
        return SPICA_OK;
    schur->variable = allocate(count, sizeof *schur->variable);
    schur->holds = allocate_zeroed(n, sizeof *schur->holds);
    if (!schur->variable || !schur->holds)
        return SPICA_ERROR_MEMORY;
    for (int64_t k = 0; k < count; k++) {
        const bool exists = list[k] >= base && list[k] < n + base;
        if (!exists || schur->holds[list[k] - base])
            return FAIL(SPICA_ERROR_INPUT,
                        "item %" PRId64 " of the Schur variables is %d, which is %s", k + base,
                        list[k], exists ? "named twice" : "out of range");
        schur->variable[schur->count++] = list[k] - base;
        schur->holds[list[k] - base] = true;
    }
    return SPICA_OK;
}

void schur_free(struct schur *schur)
{
    free(schur->variable);
    free(schur->holds);
}

spica_status schur_cut_graph(const struct schur *schur, const struct graph *graph,
                             struct graph *cut)
{
    *cut = (struct graph){graph->n, allocate((int64_t)graph->n + 1, sizeof *cut->start),
                          allocate(graph->start[graph->n], sizeof *cut->adjacent)};
    if (!cut->start || !cut->adjacent)
        return SPICA_ERROR_MEMORY;
    int64_t count = cut->start[0] = 0;
    for (int32_t v = 0; v < graph->n; cut->start[++v] = count)
        for (int64_t e = graph->start[v]; !schur->holds[v] && e < graph->start[v + 1]; e++)
            if (!schur->holds[graph->adjacent[e]])
                cut->adjacent[count++] = graph->adjacent[e];
    return SPICA_OK;
}

void schur_cut_values(const struct schur *schur, const struct pattern *pattern, const double *from,
                      double *to)
{
    for (int32_t k = 0; k < pattern->n; k++) {
        const bool is_kept = schur->holds[pattern->order[k]];
        for (int64_t slot = pattern->start[k]; slot < pattern->start[k + 1]; slot++)
            to[slot] = is_kept || schur->holds[pattern->variable[slot]] ? 0 : from[slot];
    }
}

/* Moves the Schur variables to the end, as a dense chain in the order of their list, and sums the
 * totals over the other columns, which keep their order. `place` is workspace for n items. */
static void put_last(const struct schur *schur, int32_t n, struct elimination *e, int32_t *place)
{
    const int32_t interior = n - schur->count;
    for (int32_t k = 0, next = 0; k < n; k++)
        place[k] = schur->holds[e->order[k]] ? interior : next++;
    e->entries = 0;
    e->flops = 0;
    for (int32_t k = 0; k < n; k++) {
        if (place[k] == interior)
            continue;
        e->entries += e->count[k];
        e->flops += (double)e->count[k] * e->count[k];
        e->order[place[k]] = e->order[k];
        e->count[place[k]] = e->count[k];
        e->parent[place[k]] = e->parent[k] < 0 ? -1 : place[e->parent[k]];
    }
    for (int32_t k = interior; k < n; k++) {
        e->order[k] = schur->variable[k - interior];
        e->count[k] = n - k;
        e->parent[k] = k + 1 < n ? k + 1 : -1;
    }
}

spica_status schur_keep_back(const struct schur *schur, const struct graph *graph,
                             struct elimination *elimination)
{
    int32_t *room = allocate(graph->n, sizeof *room);
    if (!room)
        return SPICA_ERROR_MEMORY;
    put_last(schur, graph->n, elimination, room);
    struct elimination whole;
    const spica_status status = elimination_from_order(graph, elimination->order, &whole);
    if (status == SPICA_OK) {
        put_last(schur, graph->n, &whole, room);
        whole.ordering = elimination->ordering;
        elimination_free(elimination);
        *elimination = whole;
    }
    free(room);
    return status;
}
