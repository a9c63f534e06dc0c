/* Reorders the columns within each supernode, which changes no fill, so that updates from its
 * descendants land in long runs of consecutive rows. The method is that of Jacquelin, Ng and
 * Peyton, "Fast and effective reordering of columns within supernodes using partition refinement"
 * (2018).
 *
 * The columns of a node start as one part. Each node's list of contribution-block rows, the longest
 * first, then splits the parts that it touches into touched and untouched columns. The touched
 * columns of neighbouring parts are put next to each other, so that as many lists as possible
 * become runs. */
#include "base/memory.h"
#include "lib/analyse/sort.h"
#include "lib/analyse/tree.h"

/* Shorter lists are ignored: they are too short for vector instructions in any order. */
enum { SHORTEST_LIST = 16 };

/* Columns that no list has told apart so far. A "place" is a position in the new order. */
struct part {
    struct range places;
    int32_t touched; /* how many of its columns the current list has */
    int32_t split;   /* the new part that those columns move to, or -1 */
};

struct partition {
    const int32_t *owner; /* the node of each column, and so of each place */
    int32_t n, parts;
    struct part *part;
    int32_t *part_of, *place_of; /* for each column */
    int32_t *column_at;          /* for each place */
    int32_t *touched;            /* the parts that the current list touches */
};

/* The touched part that holds `place`, if that lies in the same node as `beside`; else null. */
static struct part *touched_at(const struct partition *p, int32_t place, int32_t beside)
{
    if (place < 0 || place >= p->n || p->owner[place] != p->owner[beside])
        return NULL;
    struct part *part = &p->part[p->part_of[p->column_at[place]]];
    return part->touched > 0 ? part : NULL;
}

/* Splits a run of adjacent touched parts, from `part` on. Each that is only partly touched gets a
 * new, empty part for its touched columns: at the back of the first, and from then on next to the
 * previous touched columns where possible. */
static void split_row(struct partition *p, struct part *part)
{
    bool at_front = false;
    while (part) {
        const int32_t end = part->places.end;
        if (part->touched == range_size(part->places)) {
            at_front = true;
        } else {
            const int32_t first = at_front ? part->places.first : end - part->touched;
            part->split = p->parts++;
            p->part[part->split] = (struct part){{first, first}, 0, -1};
            if (at_front)
                part->places.first += part->touched;
            else
                part->places.end -= part->touched;
            at_front = !at_front;
        }
        part = touched_at(p, end, end - 1);
    }
}

/* Swaps a touched column into the new part that was split off for it, if there is one. */
static void move_column(struct partition *p, int32_t column)
{
    const int32_t split = p->part[p->part_of[column]].split;
    if (split < 0)
        return;
    const int32_t place = p->part[split].places.end++;
    const int32_t other = p->column_at[place];
    p->column_at[p->place_of[other] = p->place_of[column]] = other;
    p->column_at[p->place_of[column] = place] = column;
    p->part_of[column] = split;
}

/* Refines the partition by one list of columns. */
static void refine(struct partition *p, const int32_t *list, int32_t length)
{
    int32_t touched = 0;
    for (int32_t i = 0; i < length; i++)
        if (p->part[p->part_of[list[i]]].touched++ == 0)
            p->touched[touched++] = p->part_of[list[i]];
    for (int32_t t = 0; t < touched; t++) {
        struct part *part = &p->part[p->touched[t]];
        if (part->split < 0 && !touched_at(p, part->places.first - 1, part->places.first))
            split_row(p, part);
    }
    for (int32_t i = 0; i < length; i++)
        move_column(p, list[i]);
    for (int32_t t = 0; t < touched; t++) {
        p->part[p->touched[t]].touched = 0;
        p->part[p->touched[t]].split = -1;
    }
}

/* Writes the new order into the pattern. The second variable of a 2x2 pair is moved up to follow
 * the first. */
static void adopt_places(const struct partition *p, const int32_t *partner, struct pattern *pattern)
{
    int32_t *variable_at = p->column_at;
    for (int32_t k = 0; k < p->n; k++) {
        variable_at[k] = pattern->order[p->column_at[k]];
        pattern->position[variable_at[k]] = -1;
    }
    for (int32_t k = 0, next = 0; k < p->n; k++) {
        for (int32_t v = variable_at[k]; v >= 0 && pattern->position[v] < 0;
             v = partner ? partner[v] : -1) {
            pattern->position[v] = next;
            pattern->order[next++] = v;
        }
    }
}

static void reorder(struct partition *p, const struct tree *tree, struct ranked *lists,
                    struct pattern *pattern)
{
    int32_t count = 0;
    for (int32_t s = 0; s < tree->nodes; s++) {
        const struct node *node = &tree->node[s];
        p->part[p->parts++] = (struct part){{node->first, node->first + node->columns}, 0, -1};
        if (contribution_rows(node) >= SHORTEST_LIST)
            lists[count++] = (struct ranked){contribution_rows(node), s};
    }
    for (int32_t k = 0; k < p->n; k++) {
        p->part_of[k] = tree->owner[k];
        p->place_of[k] = p->column_at[k] = k;
    }
    sort_ranked(lists, count);
    for (int32_t i = 0; i < count; i++) {
        const struct node *node = &tree->node[lists[i].item];
        refine(p, tree->rows + node->map + node->columns, contribution_rows(node));
    }
    adopt_places(p, tree->partner, pattern);
}

spica_status tree_reorder(const struct tree *tree, struct pattern *pattern)
{
    const int64_t n = pattern->n;
    int32_t *integers = allocate(4 * n, sizeof *integers);
    struct part *parts = allocate(n, sizeof *parts);
    struct ranked *lists = allocate(tree->nodes, sizeof *lists);
    const bool room = integers && parts && lists;
    if (room) {
        struct partition partition = {.owner = tree->owner,
                                      .n = pattern->n,
                                      .part = parts,
                                      .part_of = integers,
                                      .place_of = integers + n,
                                      .column_at = integers + 2 * n,
                                      .touched = integers + 3 * n};
        reorder(&partition, tree, lists, pattern);
    }
    free(integers);
    free(parts);
    free(lists);
    return room ? SPICA_OK : SPICA_ERROR_MEMORY;
}
