/* The supernodal symbolic factorization: the rows of each front, and the index maps that assemble
 * A's entries and the children's contribution blocks into it. The pattern of each row of L is found
 * as a row subtree of the assembly tree; see Liu, "The role of elimination trees in sparse
 * factorization" (1990). */
#include "lib/analyse/tree.h"

#include "base/memory.h"
#include "base/numbers.h"

/* Lays the nodes' lists of contribution-block rows end to end, and sets each node's `map`. A list
 * is indexed by front row, so `map` lies `columns` items before its start. A margin as wide as any
 * front keeps those offsets within the array. */
static void place_lists(struct tree *tree)
{
    int64_t size = 0;
    for (int32_t s = 0; s < tree->nodes; s++)
        size = max64(size, tree->node[s].rows);
    for (int32_t s = 0; s < tree->nodes; s++) {
        tree->node[s].map = size - tree->node[s].columns;
        size += contribution_rows(&tree->node[s]);
    }
    tree->maps_size = size;
}

spica_status tree_list_rows(struct tree *tree, const struct graph *graph,
                            const struct pattern *pattern)
{
    if (!tree->rows) {
        place_lists(tree);
        tree->rows = allocate(tree->maps_size, sizeof *tree->rows);
    }

    /* All that the walk needs of a node, kept small for the cache: where its list ends so far, the
     * last row that visited it, and its parent. */
    struct list {
        int64_t end;
        int32_t last, parent;
    } *list = allocate(tree->nodes, sizeof *list);
    if (!tree->rows || !list) {
        free(list);
        return SPICA_ERROR_MEMORY;
    }
    for (int32_t s = 0; s < tree->nodes; s++)
        list[s] =
            (struct list){tree->node[s].map + tree->node[s].columns, -1, tree->node[s].parent};

    /* Row k belongs to the nodes on the paths from its entries in A up to its own node. */
    for (int32_t k = 0; k < pattern->n; k++) {
        const int32_t v = pattern->order[k];
        list[tree->owner[k]].last = k;
        for (int64_t e = graph->start[v]; e < graph->start[v + 1]; e++) {
            const int32_t column = pattern->position[graph->adjacent[e]];
            if (column > k)
                continue;
            for (int32_t s = tree->owner[column]; list[s].last != k; s = list[s].parent) {
                list[s].last = k;
                tree->rows[list[s].end++] = k;
            }
        }
    }
    free(list);
    return SPICA_OK;
}

/* Maps A's entries in a node's columns, and its children's contribution blocks, into its front.
 * `place` gives the row in that front of each column that the front holds. */
static void map_into(struct tree *tree, const struct node *node, const struct pattern *pattern,
                     const int32_t *place)
{
    const int64_t end = pattern->start[node->first + node->columns];
    for (int64_t slot = pattern->start[node->first]; slot < end; slot++)
        tree->front_row[slot] = place[pattern->position[pattern->variable[slot]]];
    for (int32_t c = node->first_child; c >= 0; c = tree->node[c].next_sibling) {
        const struct node *child = &tree->node[c];
        for (int64_t at = child->map + child->columns; at < child->map + child->rows; at++)
            tree->maps[at] = place[tree->rows[at]];
    }
}

spica_status tree_map(struct tree *tree, const struct pattern *pattern)
{
    tree->maps = allocate_zeroed(tree->maps_size, sizeof *tree->maps);
    tree->front_row = allocate(pattern_slots(pattern), sizeof *tree->front_row);
    int32_t *place = allocate(pattern->n, sizeof *place);
    const bool room = tree->maps && tree->front_row && place;
    for (int32_t s = 0; room && s < tree->nodes; s++) {
        const struct node *node = &tree->node[s];
        for (int32_t i = 0; i < node->rows; i++)
            place[i < node->columns ? node->first + i : tree->rows[node->map + i]] = i;
        map_into(tree, node, pattern, place);
    }
    free(place);
    return room ? SPICA_OK : SPICA_ERROR_MEMORY;
}

int32_t *tree_contribution_rows(const struct tree *tree)
{
    int32_t *rows = allocate(tree->maps_size, sizeof *rows);
    for (int32_t s = tree->nodes - 1; rows && s >= 0; s--) {
        const struct node *node = &tree->node[s];
        for (int64_t at = node->map + node->columns; at < node->map + node->rows; at++) {
            const struct node *parent = &tree->node[node->parent];
            const int32_t i = tree->maps[at];
            rows[at] = i < parent->columns ? parent->first + i : rows[parent->map + i];
        }
    }
    return rows;
}

void tree_free_lists(struct tree *tree)
{
    free(tree->owner);
    free(tree->rows);
    tree->partner = tree->owner = tree->rows = NULL;
}

void tree_free(struct tree *tree)
{
    tree_free_lists(tree);
    free(tree->node);
    free(tree->maps);
    free(tree->front_row);
}
