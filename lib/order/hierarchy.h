/* A graph with ever coarser versions of itself, for multilevel bisection. The whole graph is
 * coarsened once, and each half of a bisection inherits its part of every level. */
#ifndef SPICA_LIB_ORDER_HIERARCHY_H
#define SPICA_LIB_ORDER_HIERARCHY_H

#include "lib/order/pieces.h"

/* Where a vertex lies in a bisection. */
enum part { FIRST_HALF, SECOND_HALF, SEPARATOR, PARTS };

/* One level. A coarse vertex weighs as much as the vertices that it merges, and is adjacent to at
 * least those that theirs are. So a separator of one level is also a separator of the finer ones.
 */
struct hierarchy {
    struct narrow_graph graph; /* always has weights */
    int32_t *merged_into;      /* each vertex's vertex in the next level; undefined in the last */
    struct hierarchy *coarser; /* or null */
    int32_t items[];           /* the memory of its arrays */
};

/* A level with no more vertices than this is the last. */
enum { FEWEST_VERTICES = 24 };

/* Allocates a level with room for these many vertices and adjacency entries, or returns null. */
struct hierarchy *level_create(int32_t n, int64_t adjacency);

/* Frees a level, which may be null, and all coarser ones. */
void hierarchy_free(struct hierarchy *hierarchy);

/* Coarsens a graph, whose lists the first level borrows. Returns null if memory is short. */
struct hierarchy *hierarchy_make(const struct narrow_graph *graph);

/* Makes the hierarchy of the vertices v with part[v] == half, of which there must be some. They
 * keep their order. `number` is workspace of an item for each vertex. Returns null if memory is
 * short. */
struct hierarchy *hierarchy_of_half(const struct hierarchy *whole, const unsigned char *part,
                                    enum part half, int32_t *number);

#endif
