/* Supernode amalgamation: from the elimination tree to the assembly tree.
 *
 * Chains of columns with nested patterns are the first supernodes. From the leaves up, a child is
 * then merged into its parent where the explicit zeros that this adds to L cost less than a
 * separate front would (base/cost.h), or else by the `nemin` rule. These are relaxed supernodes, as
 * in Ashcraft and Grimes, "The influence of relaxed supernode partitions on the multifrontal
 * method" (1989). */
#include "base/cost.h"
#include "base/memory.h"
#include "base/status.h"
#include "lib/analyse/sort.h"
#include "lib/analyse/tree.h"

/* A supernode in the making: a chain of columns, and later all that has been merged into it. */
struct group {
    int32_t columns, cb; /* its fully summed columns, and its contribution-block rows */
    int32_t parent, first_child, next_sibling;
    int32_t host;   /* the group that it was merged into, or itself */
    int32_t size;   /* the nodes in its subtree; number_nodes() leaves its node number here */
    double needed;  /* the cost of its columns without the zeros that merging has added */
    double subtree; /* the cost of its subtree */
};

struct forest {
    int32_t count;
    int32_t schur_columns;   /* of the Schur block, the last group, which merges with no other */
    struct group *group;     /* one more than `count`: the last is the parent of all roots */
    struct ranked *children; /* workspace for rank_children() */
};

/* Whether column k joins the chain of its child k - 1: their patterns are nested, or they are the
 * two halves of a 2x2 pivot. */
static bool continues_chain(const struct elimination *elimination, const int32_t *partner,
                            int32_t k)
{
    return k > 0 && elimination->parent[k - 1] == k &&
           (elimination->count[k - 1] == elimination->count[k] + 1 ||
            (partner && partner[elimination->order[k]] == elimination->order[k - 1]));
}

/* Makes a group of each chain. `owner` receives the group of each column. */
static spica_status find_chains(struct forest *forest, const struct elimination *elimination,
                                int32_t n, const int32_t *partner, int32_t *owner)
{
    for (int32_t k = 0; k < n; k++) {
        forest->count +=
            k == n - forest->schur_columns || !continues_chain(elimination, partner, k);
        owner[k] = forest->count - 1;
    }
    forest->group = allocate_zeroed((int64_t)forest->count + 1, sizeof *forest->group);
    forest->children = allocate(forest->count, sizeof *forest->children);
    if (!forest->group || !forest->children)
        return SPICA_ERROR_MEMORY;
    for (int32_t k = n - 1; k >= 0; k--) {
        struct group *group = &forest->group[owner[k]];
        if (group->columns++ == 0) {
            const int32_t parent = elimination->parent[k];
            group->parent = parent < 0 ? forest->count : owner[parent];
            group->cb = elimination->count[k] - 1;
        }
    }
    for (int32_t g = 0; g <= forest->count; g++) {
        struct group *group = &forest->group[g];
        group->host = g;
        group->needed = elimination_cost(group->columns + group->cb, group->columns);
    }
    return SPICA_OK;
}

/* Rebuilds the lists of children from the groups that have not been merged away. Every `parent` and
 * `host` then names such a group. */
static void link_children(struct forest *forest)
{
    struct group *group = forest->group;
    for (int32_t g = 0; g <= forest->count; g++)
        group[g].first_child = -1;
    for (int32_t g = forest->count - 1; g >= 0; g--) {
        group[g].parent = group[group[g].parent].host;
        if (group[g].host != g) {
            group[g].host = group[g].parent;
        } else {
            group[g].next_sibling = group[group[g].parent].first_child;
            group[group[g].parent].first_child = g;
        }
    }
}

/* Sorts the children of group g into forest->children, largest first, by their contribution-block
 * rows or their subtree's cost. Returns their number. */
static int32_t rank_children(const struct forest *forest, int32_t g, bool by_cost)
{
    int32_t count = 0;
    for (int32_t c = forest->group[g].first_child; c >= 0; c = forest->group[c].next_sibling) {
        const struct group *child = &forest->group[c];
        forest->children[count++] = (struct ranked){by_cost ? child->subtree : child->cb, c};
    }
    sort_ranked(forest->children, count);
    return count;
}

/* A merge that adds no zeros is always made. Otherwise the cost model weighs all the zeros of the
 * merged node, not only the new ones, against what this one merge saves. That is the best trade
 * along a chain, where a rule that counted only the new zeros would never stop. */
static bool should_merge(const struct group *child, const struct group *parent, int32_t nemin)
{
    if (child->cb == parent->columns + parent->cb)
        return true;
    if (nemin > 0)
        return child->columns < nemin && parent->columns < nemin;
    const int32_t columns = child->columns + parent->columns;
    const double waste =
        elimination_cost(columns + parent->cb, columns) - child->needed - parent->needed;
    return waste <= separation_cost(child->cb);
}

/* Offers each group its children, those with the largest contribution blocks first. */
static void merge(struct forest *forest, int32_t nemin)
{
    for (int32_t g = 0; g < forest->count - (forest->schur_columns > 0); g++) {
        struct group *parent = &forest->group[g];
        const int32_t children = rank_children(forest, g, false);
        for (int32_t c = 0; c < children; c++) {
            struct group *child = &forest->group[forest->children[c].item];
            if (should_merge(child, parent, nemin)) {
                child->host = g;
                parent->columns += child->columns;
                parent->needed += child->needed;
            }
        }
    }
}

/* Numbers the nodes in a postorder that takes costly children first, which keeps the stack low
 * and the cheap ones together. Returns how many there are. */
static int32_t number_nodes(struct forest *forest)
{
    struct group *group = forest->group;
    for (int32_t g = 0; g < forest->count; g++) {
        if (group[g].host == g) {
            group[group[g].parent].size += ++group[g].size;
            group[group[g].parent].subtree += group[g].subtree += group[g].needed;
        }
    }
    if (forest->schur_columns > 0)
        group[forest->count - 1].subtree = -1; /* which puts it last */
    for (int32_t g = forest->count; g >= 0; g--) {
        int32_t number = group[g].size - 1;
        for (int32_t c = rank_children(forest, g, true) - 1; c >= 0; c--) {
            struct group *child = &group[forest->children[c].item];
            const int32_t size = child->size;
            child->size = number;
            number -= size;
        }
    }
    return group[forest->count].size;
}

/* Makes a node of each group that remains. The roots are chained as siblings too. */
static void make_nodes(struct tree *tree, const struct forest *forest)
{
    for (int32_t g = 0; g < forest->count; g++) {
        const struct group *group = &forest->group[g];
        if (group->host == g)
            tree->node[group->size] = (struct node){
                .columns = group->columns,
                .rows = group->columns + group->cb,
                .parent = group->parent == forest->count ? -1 : forest->group[group->parent].size,
                .first_child = -1,
                .next_sibling = -1};
    }
    int32_t last_root = -1;
    for (int32_t s = tree->nodes - 1; s >= 0; s--) {
        struct node *node = &tree->node[s];
        int32_t *first = node->parent < 0 ? &last_root : &tree->node[node->parent].first_child;
        node->next_sibling = *first;
        *first = s;
        node->depth = node->parent < 0 ? 0 : tree->node[node->parent].depth + 1;
    }
}

/* Writes `order` with each node's columns together, in their old relative order, and turns the
 * tree's `owner` from groups into nodes. */
static void place_columns(struct tree *tree, const struct forest *forest, const int32_t *old_order,
                          int32_t n, int32_t *order)
{
    for (int32_t s = 0, end = 0; s < tree->nodes; s++)
        tree->node[s].first = end += tree->node[s].columns;
    for (int32_t k = n - 1; k >= 0; k--) {
        const struct group *host = &forest->group[forest->group[tree->owner[k]].host];
        order[--tree->node[host->size].first] = old_order[k];
    }
    for (int32_t s = 0; s < tree->nodes; s++)
        for (int32_t j = 0; j < tree->node[s].columns; j++)
            tree->owner[tree->node[s].first + j] = s;
}

static spica_status amalgamate(struct tree *tree, struct forest *forest,
                               const struct elimination *elimination, int32_t n, int32_t nemin,
                               int32_t *order)
{
    tree->owner = allocate(n, sizeof *tree->owner);
    if (!tree->owner)
        return SPICA_ERROR_MEMORY;
    TRY(find_chains(forest, elimination, n, tree->partner, tree->owner));
    link_children(forest);
    merge(forest, nemin);
    link_children(forest);
    tree->nodes = number_nodes(forest);
    tree->node = allocate_zeroed(tree->nodes, sizeof *tree->node);
    if (!tree->node)
        return SPICA_ERROR_MEMORY;
    make_nodes(tree, forest);
    place_columns(tree, forest, elimination->order, n, order);
    return SPICA_OK;
}

spica_status tree_amalgamate(struct tree *tree, const struct elimination *elimination, int32_t n,
                             int32_t nemin, int32_t *order)
{
    struct forest forest = {.schur_columns = tree->schur_columns};
    const spica_status status = amalgamate(tree, &forest, elimination, n, nemin, order);
    free(forest.group);
    free(forest.children);
    return status;
}
