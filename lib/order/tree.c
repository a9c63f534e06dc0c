/* Computes the elimination tree of P A P^T = L L^T, a postorder of it, and the number of entries in
 * each column of L, without forming L and in time almost linear in the entries of A.
 *
 * The tree is found by Liu's algorithm. The counts follow Gilbert, Ng and Peyton, "An efficient
 * algorithm to compute row and column counts for sparse Cholesky factorization" (1994), here with
 * weighted vertices. Chapter 4 of Davis, "Direct methods for sparse linear systems" (2006),
 * describes both. */
#include "base/memory.h"
#include "base/status.h"
#include "lib/order/weighted.h"

/* Each array has an item for each vertex. */
struct workspace {
    int32_t *column;   /* the inverse of the order */
    int32_t *ancestor; /* an ancestor of each column, with path compression */
    int32_t *size;     /* the columns in each subtree */
    int32_t *scratch;
    int64_t *sum; /* the marks of mark_leaves(), summed up the tree */
};

static void invert(int32_t n, const int32_t *order, int32_t *column)
{
    for (int32_t k = 0; k < n; k++)
        column[order[k]] = k;
}

/* Liu's algorithm: for each earlier neighbour of column k, the root of the subtree that holds it so
 * far becomes a child of k. */
static void find_parents(const struct graph *graph, const int32_t *order,
                         const struct workspace *work, int32_t *parent)
{
    int32_t *ancestor = work->ancestor;
    for (int32_t k = 0; k < graph->n; k++) {
        parent[k] = -1;
        ancestor[k] = k;
        const int64_t end = graph->start[order[k] + 1];
        for (int64_t p = graph->start[order[k]]; p < end; p++) {
            for (int32_t j = work->column[graph->adjacent[p]]; j < k;) {
                const int32_t above = ancestor[j];
                ancestor[j] = k;
                if (above == j)
                    parent[j] = k;
                j = above;
            }
        }
    }
}

static void measure_subtrees(int32_t n, const int32_t *parent, int32_t *size)
{
    for (int32_t k = 0; k < n; k++)
        size[k] = 1;
    for (int32_t k = 0; k < n; k++)
        if (parent[k] >= 0)
            size[parent[k]] += size[k];
}

/* Gives column k the number place[k] in the postorder that keeps siblings in their order. From
 * the roots down, each subtree takes the last free places under its parent, and `room` turns from
 * the subtree's size into the end of its own free places. */
static void find_postorder(int32_t n, const int32_t *parent, int32_t *room, int32_t *place)
{
    int32_t room_for_roots = n;
    for (int32_t k = n - 1; k >= 0; k--) {
        int32_t *end = parent[k] < 0 ? &room_for_roots : &room[parent[k]];
        place[k] = *end - 1;
        *end -= room[k];
        room[k] = place[k];
    }
}

/* Fills the order and the parents of `result`. */
static void build_tree(const struct graph *graph, const int32_t *order,
                       const struct workspace *work, struct elimination *result)
{
    const int32_t n = graph->n;
    int32_t *parent = work->scratch;
    invert(n, order, work->column);
    find_parents(graph, order, work, parent);

    int32_t *place = work->ancestor;
    measure_subtrees(n, parent, work->size);
    find_postorder(n, parent, work->size, place);
    for (int32_t k = 0; k < n; k++) {
        result->order[place[k]] = order[k];
        result->parent[place[k]] = parent[k] < 0 ? -1 : place[parent[k]];
    }
}

static int32_t find_root(int32_t *ancestor, int32_t k)
{
    while (ancestor[k] != k) {
        ancestor[k] = ancestor[ancestor[k]];
        k = ancestor[k];
    }
    return k;
}

/* The entries of row i of L form a subtree of the elimination tree with root i, its row subtree.
 * The row's weight is added as a mark at each leaf of that subtree, and subtracted at the least
 * common ancestor of two successive leaves. This does so for the rows i > j whose subtree has
 * column j as a leaf. `vertex` is the vertex in column j. */
static void mark_leaves(const struct weighted_graph *weighted, int32_t j, int32_t vertex,
                        const struct workspace *work)
{
    const struct graph *graph = &weighted->graph;
    int32_t *last_leaf = work->scratch;
    const int32_t first_descendant = j - work->size[j] + 1;
    for (int64_t p = graph->start[vertex]; p < graph->start[vertex + 1]; p++) {
        const int32_t i = work->column[graph->adjacent[p]];
        if (i < j || last_leaf[i] >= first_descendant)
            continue;
        const int32_t weight = weight_of(weighted, graph->adjacent[p]);
        work->sum[j] += weight;
        if (last_leaf[i] >= 0)
            work->sum[find_root(work->ancestor, last_leaf[i])] -= weight;
        last_leaf[i] = j;
    }
}

/* Adds `width` columns to the entries and the flops. The first has `count` entries, and each other
 * has one fewer than the one before it. */
static void add_to_totals(int32_t count, int32_t width, struct elimination *result)
{
    for (int32_t entries = count; entries > count - width; entries--) {
        result->entries += entries;
        result->flops += (double)entries * entries;
    }
}

/* Fills the counts and the totals of `result`, whose order and tree are set. The count of a column
 * is the sum of the marks in its subtree. A row's weight is also subtracted at the parent of its
 * diagonal column, where its row subtree has ended. */
static void count_columns(const struct weighted_graph *graph, const struct workspace *work,
                          struct elimination *result)
{
    const int32_t n = graph->graph.n;
    invert(n, result->order, work->column);
    measure_subtrees(n, result->parent, work->size);
    for (int32_t j = 0; j < n; j++) {
        work->ancestor[j] = j;
        work->scratch[j] = -1;
        work->sum[j] = 0;
    }
    for (int32_t j = 0; j < n; j++) {
        const int32_t weight = weight_of(graph, result->order[j]);
        const int32_t parent = result->parent[j];
        if (work->size[j] == 1)
            work->sum[j] = weight;
        mark_leaves(graph, j, result->order[j], work);
        result->count[j] = (int32_t)work->sum[j];
        add_to_totals(result->count[j], weight, result);
        if (parent >= 0) {
            work->sum[parent] += work->sum[j] - weight;
            work->ancestor[j] = parent;
        }
    }
}

spica_status weighted_elimination(const struct weighted_graph *graph, const int32_t *order,
                                  struct elimination *result)
{
    const int64_t n = graph->graph.n;
    TRY(elimination_allocate(graph->graph.n, result));
    int64_t *block = allocate(n, sizeof(int64_t) + 4 * sizeof(int32_t));
    if (!block) {
        elimination_free(result);
        return SPICA_ERROR_MEMORY;
    }
    int32_t *indices = (int32_t *)(block + n);
    const struct workspace work = {indices, indices + n, indices + 2 * n, indices + 3 * n, block};
    build_tree(&graph->graph, order, &work, result);
    count_columns(graph, &work, result);
    free(block);
    return SPICA_OK;
}

spica_status elimination_from_order(const struct graph *graph, const int32_t *order,
                                    struct elimination *result)
{
    return weighted_elimination(&(struct weighted_graph){.graph = *graph}, order, result);
}

spica_status elimination_allocate(int32_t n, struct elimination *result)
{
    *result = (struct elimination){
        .ordering = ORDERING_GIVEN,
        .order = allocate(n, sizeof(int32_t)),
        .parent = allocate(n, sizeof(int32_t)),
        .count = allocate(n, sizeof(int32_t)),
    };
    if (result->order && result->parent && result->count)
        return SPICA_OK;
    elimination_free(result);
    return SPICA_ERROR_MEMORY;
}

void elimination_free(struct elimination *elimination)
{
    free(elimination->order);
    free(elimination->parent);
    free(elimination->count);
    *elimination = (struct elimination){0};
}
