/* Nested dissection with multilevel separators. A separator is found on a coarse level of the
 * piece's hierarchy (hierarchy.h), and is refined on each finer one. Small pieces go to minimum
 * degree.
 *
 * The effort follows the flops at stake. The top separators get many tries, a rival from the levels
 * of breadth-first searches, and a minimum cut at the end; the lowest get a glance. */
#include "base/hash.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/status.h"
#include "lib/order/separator.h"

#include <string.h>

struct effort {
    int32_t coarsest; /* the search starts on the first level with at most this many vertices */
    int tries;        /* of a first separator there */
    int passes;       /* these three are as in separator.h */
    int32_t most_misses;
    double largest_share;
    bool tightens; /* whether a minimum cut follows */
};

/* A piece of at most this many vertices goes to minimum degree. */
enum { LEAF = 200 };

/* At least SHARED_TRIES tries are shared between two runs on any level that is within SMALL_LEVEL
 * times the size of the coarsest. */
enum { SHARED_TRIES = 4, SMALL_LEVEL = 20 };

/* Once a level of a search has cost this many times the multilevel separator, no smaller piece
 * tries. */
static const double POOR_LEVEL = 1.15;

static struct effort effort_for(const struct narrow_graph *graph, struct piece piece)
{
    if (piece.size > graph->n / 10)
        return (struct effort){200, 6, 6, 300, 0.62, true};
    if (piece.size > graph->n / 100)
        return (struct effort){100, 2, 4, 100, 0.66, false};
    return (struct effort){40, 1, 3, 30, 0.66, false};
}

static void refine(struct bisection *b, const struct effort *effort)
{
    bisection_refine(b, effort->passes, (int32_t)min64(effort->most_misses, 2 * (int64_t)b->size));
}

/* The best bisection of one level so far. */
struct champion {
    unsigned char *part;
    double cost;
};

static void challenge(struct champion *best, const struct bisection *b)
{
    if (bisection_cost(b->weight) < best->cost || isinf(best->cost)) {
        best->cost = bisection_cost(b->weight);
        memcpy(best->part, b->part, b->graph->n);
    }
}

static void adopt(struct bisection *b, const struct champion *best)
{
    memcpy(b->part, best->part, b->graph->n);
    bisection_recount(b);
}

/* Bisects a level, with the best of `tries` tries. A small level shares them between two runs
 * through the coarser ones, since a separator's worth shows only on finer levels. `spare` has a
 * byte for each vertex of this level and of the coarser ones. */
// NOLINTNEXTLINE(misc-no-recursion): once for each level
static void bisect_level(const struct hierarchy *level, const struct effort *effort, int tries,
                         struct bisection *b, unsigned char *spare, uint64_t *seed)
{
    const int32_t n = level->graph.n;
    const bool is_coarsest = !level->coarser || n <= effort->coarsest;
    const int runs = is_coarsest                                                    ? tries
                     : tries >= SHARED_TRIES && n <= SMALL_LEVEL * effort->coarsest ? 2
                                                                                    : 1;
    struct champion best = {spare, INFINITY};
    for (int run = 0; run < runs; run++) {
        if (is_coarsest) {
            b->graph = &level->graph;
            bisection_grow(b, (int32_t)((*seed = hash_word(*seed, run)) % n));
        } else {
            bisect_level(level->coarser, effort, pieces(tries, runs), b, spare + n, seed);
            const unsigned char *coarse = memcpy(spare + n, b->part, b->graph->n);
            for (int32_t v = 0; v < n; v++)
                b->part[v] = coarse[level->merged_into[v]];
            b->graph = &level->graph;
            bisection_recount(b);
        }
        refine(b, effort);
        if (runs > 1)
            challenge(&best, b);
    }
    if (runs > 1)
        adopt(b, &best);
}

/* The steps of pieces.h take a bisection as a list of the halves and the separator. */
static void list_parts(const struct bisection *b, int32_t *list, int32_t ends[2])
{
    int32_t count[PARTS] = {0};
    for (int32_t v = 0; v < b->graph->n; v++)
        count[b->part[v]]++;
    ends[0] = count[FIRST_HALF];
    ends[1] = ends[0] + count[SECOND_HALF];
    int32_t next[PARTS] = {0, ends[0], ends[1]};
    for (int32_t v = 0; v < b->graph->n; v++)
        list[next[b->part[v]]++] = v;
}

static void read_parts(struct bisection *b, const int32_t *list, const int32_t ends[2])
{
    for (int32_t k = 0; k < b->graph->n; k++)
        b->part[list[k]] = k < ends[0] ? FIRST_HALF : k < ends[1] ? SECOND_HALF : SEPARATOR;
    bisection_recount(b);
}

/* Takes a level of a breadth-first search instead, if that is better. Such levels find the oblique
 * separators of grid-like graphs, which coarsening hides. */
static spica_status try_levels(struct bisection *b, const struct effort *effort,
                               struct piece *piece, int32_t *list, unsigned char *spare)
{
    struct champion best = {spare, INFINITY};
    int32_t ends[2] = {0, 0};
    challenge(&best, b);
    for (int32_t v = 0; v < b->graph->n; v++)
        list[v] = v;
    TRY(bisect_by_levels(b->graph, (struct piece){.vertices = list, .size = b->graph->n}, ends));
    if (ends[0] == 0) {
        piece->shuns_levels = true;
        return SPICA_OK;
    }
    read_parts(b, list, ends);
    refine(b, effort);
    piece->shuns_levels = bisection_cost(b->weight) > POOR_LEVEL * best.cost;
    if (bisection_cost(b->weight) >= best.cost)
        adopt(b, &best);
    return SPICA_OK;
}

/* Leaves the bisection in `b`, and listed in `list` and `ends`. */
static spica_status find_separator(const struct narrow_graph *graph, struct piece *piece,
                                   struct bisection *b, int32_t *list, unsigned char *spare,
                                   int32_t ends[2])
{
    const struct effort effort = effort_for(graph, *piece);
    uint64_t seed = (uint64_t)piece->size;
    b->largest_share = effort.largest_share;
    bisect_level(piece->hierarchy, &effort, effort.tries, b, spare, &seed);
    if (!piece->shuns_levels)
        TRY(try_levels(b, &effort, piece, list, spare));
    list_parts(b, list, ends);
    if (effort.tightens && b->size > 0 && !isinf(bisection_cost(b->weight))) {
        TRY(tighten_separator(b->graph, (struct piece){.vertices = list, .size = piece->size},
                              ends));
        read_parts(b, list, ends);
        refine(b, &effort);
        list_parts(b, list, ends);
    }
    return SPICA_OK;
}

static bool is_leaf(struct piece piece)
{
    return piece.size <= LEAF;
}

/* Permutes the piece as listed, and makes the halves. A leaf needs no hierarchy. */
static spica_status make_halves(struct piece piece, const struct bisection *b, int32_t *list,
                                const int32_t ends[2], struct piece halves[2])
{
    for (int32_t k = 0; k < piece.size; k++)
        list[k] = piece.vertices[list[k]];
    memcpy(piece.vertices, list, piece.size * sizeof *list);
    for (enum part h = FIRST_HALF; h <= SECOND_HALF; h++) {
        const int32_t first = h == FIRST_HALF ? 0 : ends[0];
        halves[h] = (struct piece){piece.vertices + first, ends[h] - first, piece.depth + 1, NULL,
                                   piece.shuns_levels};
        if (is_leaf(halves[h]))
            continue;
        halves[h].hierarchy = hierarchy_of_half(piece.hierarchy, b->part, h, list);
        if (!halves[h].hierarchy) {
            hierarchy_free(halves[FIRST_HALF].hierarchy);
            halves[FIRST_HALF] = halves[SECOND_HALF] = (struct piece){0};
            return SPICA_ERROR_MEMORY;
        }
    }
    return SPICA_OK;
}

/* The vertices of all levels together. */
static int64_t all_vertices(const struct hierarchy *level)
{
    int64_t count = 0;
    for (; level; level = level->coarser)
        count += level->graph.n;
    return count;
}

/* As split_multilevel(), but it leaves a leaf as it is, and so too a piece that it cannot bisect
 * evenly enough to bound the depth. */
static spica_status split(const struct narrow_graph *graph, struct piece piece,
                          struct piece halves[2])
{
    if (is_leaf(piece))
        return SPICA_OK;
    if (!piece.hierarchy && !(piece.hierarchy = hierarchy_make(graph)))
        return SPICA_ERROR_MEMORY;
    struct bisection b;
    int32_t ends[2], *list = allocate(piece.size, sizeof *list);
    unsigned char *spare = allocate(all_vertices(piece.hierarchy), 1);
    spica_status status = bisection_create(&b, piece.size);
    if (!list || !spare)
        status = SPICA_ERROR_MEMORY;
    if (status == SPICA_OK)
        status = find_separator(graph, &piece, &b, list, spare, ends);
    if (status == SPICA_OK && min32(ends[0], ends[1] - ends[0]) > piece.size / 64)
        status = make_halves(piece, &b, list, ends, halves);
    bisection_free(&b);
    free(list);
    free(spare);
    hierarchy_free(piece.hierarchy);
    return status;
}

spica_status split_multilevel(const struct narrow_graph *graph, struct piece piece,
                              struct piece halves[2])
{
    TRY(split(graph, piece, halves));
    return halves[0].size > 0 ? SPICA_OK : order_by_camd(graph, piece);
}

// NOLINTNEXTLINE(misc-no-recursion): split() keeps the depth logarithmic
static spica_status descend(const struct narrow_graph *graph, struct piece piece, int32_t *local)
{
    struct piece halves[2] = {0};
    TRY(split(graph, piece, halves));
    if (halves[0].size == 0)
        return order_by_camd_in(graph, piece, local);
    const spica_status status = descend(graph, halves[0], local);
    if (status == SPICA_OK)
        return descend(graph, halves[1], local);
    hierarchy_free(halves[1].hierarchy);
    return status;
}

spica_status order_multilevel(const struct narrow_graph *graph, struct piece piece)
{
    int32_t *local = allocate_zeroed(graph->n, sizeof *local);
    if (!local)
        hierarchy_free(piece.hierarchy);
    const spica_status status = local ? descend(graph, piece, local) : SPICA_ERROR_MEMORY;
    free(local);
    return status;
}
