/* The assembly tree: supernodes and the rows of their fronts. */
#ifndef SPICA_LIB_ANALYSE_TREE_H
#define SPICA_LIB_ANALYSE_TREE_H

#include "base/node.h"
#include "lib/matrix/pattern.h"
#include "lib/order/order.h"

struct tree {
    int32_t nodes;
    struct node *node;
    int32_t *maps; /* see struct node and struct link */
    int64_t maps_size;
    int32_t schur_columns; /* columns at the end, for a Schur complement; they are the last node */
    int32_t *front_row;    /* for each slot of the pattern, its row in the front of its column */

    /* Only while the analysis is being made. */
    const int32_t *partner; /* of each variable, to stay beside it, or -1; may be null */
    int32_t *owner;         /* the node of each column */
    int32_t *rows;          /* contribution-block row i of a node is column rows[node.map + i] */
};

/* Merges columns into supernodes: by a cost model if `nemin` is 0, else whenever that adds no
 * entries or a node and its parent both have fewer than `nemin` columns. Sets the nodes and their
 * owners, and writes the order that keeps each node's columns together. */
spica_status tree_amalgamate(struct tree *tree, const struct elimination *elimination, int32_t n,
                             int32_t nemin, int32_t *order);

/* Lists each node's contribution-block rows, in ascending order. It may be called again for a new
 * order. */
spica_status tree_list_rows(struct tree *tree, const struct graph *graph,
                            const struct pattern *pattern);

/* Permutes the columns within each node so that its descendants meet it in long runs. */
spica_status tree_reorder(const struct tree *tree, struct pattern *pattern);

/* Makes the maps from nodes to their parents, and from slots to fronts. */
spica_status tree_map(struct tree *tree, const struct pattern *pattern);

/* The lists of contribution-block rows again, from the maps, as a new array. Null if memory is
 * short. */
int32_t *tree_contribution_rows(const struct tree *tree);

static inline bool tree_keeps(const struct tree *tree, int32_t node)
{
    return tree->schur_columns > 0 && node == tree->nodes - 1;
}

void tree_free_lists(struct tree *tree);
void tree_free(struct tree *tree);

#endif
