/* Connects the units of a plan (subtrees and tiled nodes; see plan.h) to their parents, and to
 * every ancestor that they update. The contribution-block rows of a unit's root fall into runs, one
 * for each ancestor that has some of them as its own columns. Each run gives a struct link, with an
 * index map from the root's front to that ancestor's. */
#include "base/index_map.h"
#include "base/memory.h"
#include "lib/analyse/plan.h"

/* The unit that holds a node, by binary search. */
static int32_t unit_of(const struct plan *plan, int32_t node)
{
    int32_t u = 0;
    for (int32_t left = plan->units; left > 1; left -= left / 2)
        u += plan->unit[u + left / 2].nodes.first <= node ? left / 2 : 0;
    return u;
}

/* Turns each unit's `parent` from a node into a unit, and chains the children. */
static void link_parents(struct plan *plan)
{
    for (int32_t u = plan->units - 1; u >= 0; u--) {
        struct unit *unit = &plan->unit[u];
        unit->first_child = unit->next_sibling = -1;
        if (unit->parent >= 0) {
            unit->parent = unit_of(plan, unit->parent);
            unit->next_sibling = plan->unit[unit->parent].first_child;
            plan->unit[unit->parent].first_child = u;
        }
    }
}

/* Writes a link's map: the row in the ancestor's front of each row of the source's, from the link's
 * first on. */
static void fill_map(const struct tree *tree, const struct node *source,
                     const struct node *ancestor, const struct link *link)
{
    const int32_t *rows = tree->rows + source->map;
    int32_t *map = tree->maps + link->map;
    struct range left = {ancestor->columns, ancestor->rows};
    for (int32_t i = link->columns.first; i < link->columns.end; i++)
        map[i] = rows[i] - ancestor->first;
    for (int32_t i = link->columns.end; i < source->rows; i++)
        map[i] = left.first = first_reaching(tree->rows + ancestor->map, left, rows[i]);
}

/* Counts the links of node s, and adds the length of their maps to `*maps_size`. Once plan->link is
 * allocated, it also writes both. A link to the parent reuses the node's own map. */
static void link_node(struct plan *plan, const struct tree *tree, int32_t s, int64_t *maps_size)
{
    const struct node *source = &tree->node[s];
    const int32_t *rows = tree->rows + source->map;
    for (struct range left = {source->columns, source->rows}; left.first < left.end;) {
        const int32_t a = tree->owner[rows[left.first]];
        const struct node *ancestor = &tree->node[a];
        const int32_t end = first_reaching(rows, left, ancestor->first + ancestor->columns);
        struct link link = {s, unit_of(plan, a), {left.first, end}, source->map};
        if (a != source->parent) {
            link.map = *maps_size - left.first;
            *maps_size += range_size(left);
            if (plan->link)
                fill_map(tree, source, ancestor, &link);
        }
        if (plan->link)
            plan->link[plan->links] = link;
        plan->links++;
        left.first = end;
    }
}

static int by_ancestor(const void *left, const void *right)
{
    const struct link *a = left;
    const struct link *b = right;
    return a->ancestor != b->ancestor ? a->ancestor - b->ancestor : a->source - b->source;
}

/* Runs link_node() on the roots of all units: once to count, and again to write. Returns the size
 * of the tree's maps, those of the links included. */
static int64_t link_units(struct plan *plan, const struct tree *tree)
{
    int64_t maps_size = tree->maps_size;
    plan->links = 0;
    for (int32_t u = 0; u < plan->units; u++) {
        struct unit *unit = &plan->unit[u];
        unit->links.first = plan->links;
        for (int32_t s = unit->nodes.first; s < unit->nodes.end; s++)
            if (is_root_of(unit->nodes, &tree->node[s]))
                link_node(plan, tree, s, &maps_size);
        unit->links.end = plan->links;
        if (plan->link)
            qsort(plan->link + unit->links.first, range_size(unit->links), sizeof *plan->link,
                  by_ancestor);
    }
    return maps_size;
}

spica_status plan_link(struct plan *plan, struct tree *tree)
{
    link_parents(plan);
    const int64_t maps_size = link_units(plan, tree);
    int32_t *maps = reallocate(tree->maps, maps_size, sizeof *maps);
    if (!maps)
        return SPICA_ERROR_MEMORY;
    tree->maps = maps;
    plan->link = allocate(plan->links, sizeof *plan->link);
    if (!plan->link)
        return SPICA_ERROR_MEMORY;
    tree->maps_size = link_units(plan, tree);
    return SPICA_OK;
}
