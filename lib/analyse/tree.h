/* The assembly tree: supernodes (struct node, in base/node.h), the rows of their fronts, and the
 * index maps that assemble the fronts. Columns are numbered in elimination order. A "slot" is a
 * stored entry of A; see lib/matrix/pattern.h.
 *
 * The functions that build a tree are declared in the order of their use. After any failure, call
 * tree_free(). */
#ifndef SPICA_LIB_ANALYSE_TREE_H
#define SPICA_LIB_ANALYSE_TREE_H

#include "base/node.h"
#include "lib/matrix/pattern.h"
#include "lib/order/order.h"

struct tree {
    int32_t nodes;
    struct node *node; /* in postorder */
    int32_t *maps;     /* all index maps between fronts; see struct node and struct link */
    int64_t maps_size;
    int32_t schur_columns; /* of the Schur block, which is the last node; 0 if there is none */
    int32_t *front_row;    /* for each slot of the pattern, its row in the front of its column */

    /* Only while the analysis is being made. */
    const int32_t *partner; /* each variable's mate in a 2x2 pivot, or -1; borrowed, may be null */
    int32_t *owner;         /* the node of each column */
    int32_t *rows;          /* contribution-block row i of a node is column rows[node.map + i] */
};

/* Merges the n columns of an elimination into supernodes: by a cost model if `nemin` is 0, else
 * whenever that adds no entries or a node and its parent both have fewer than `nemin` columns. The
 * tree must be zeros but for `schur_columns` and `partner`. Sets the nodes and `owner`, and writes
 * to `order` the n variables in an order that keeps each node's columns together. */
spica_status tree_amalgamate(struct tree *tree, const struct elimination *elimination, int32_t n,
                             int32_t nemin, int32_t *order);

/* The symbolic factorization: lists each node's contribution-block rows in `rows`, in ascending
 * order. It needs only the pattern's order and its inverse, and may be called again when they
 * change within nodes. */
spica_status tree_list_rows(struct tree *tree, const struct graph *graph,
                            const struct pattern *pattern);

/* Permutes the columns within each node, in the pattern's `order` and `position`, so that updates
 * from its descendants land in long runs of rows. The rows must then be listed again. */
spica_status tree_reorder(const struct tree *tree, struct pattern *pattern);

/* Makes `maps`, from each contribution block to the parent's front, and `front_row`. The pattern
 * must have been through pattern_fill(). */
spica_status tree_map(struct tree *tree, const struct pattern *pattern);

/* Rebuilds `rows` from the maps, after the analysis has freed it. Returns a new array for the
 * caller to free, or null if memory is short. */
int32_t *tree_contribution_rows(const struct tree *tree);

/* Whether a node is the Schur block, which is assembled but never eliminated. */
static inline bool tree_keeps(const struct tree *tree, int32_t node)
{
    return tree->schur_columns > 0 && node == tree->nodes - 1;
}

/* Frees only the arrays that are not needed after the analysis. */
void tree_free_lists(struct tree *tree);
void tree_free(struct tree *tree);

#endif
