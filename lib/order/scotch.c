/* Bisects and orders pieces (see pieces.h) with SCOTCH. Each call has a SCOTCH context of its own,
 * with one thread and a fixed seed, so that its result is reproducible. */
#include "base/hash.h"
#include "base/memory.h"
#include "base/status.h"
#include "lib/order/pieces.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include <scotch.h>

_Static_assert(sizeof(SCOTCH_Num) == sizeof(int32_t), "SCOTCH must have 32-bit integers");

/* The strategies, in SCOTCH's language. Fractions have no decimal point, because SCOTCH reads them
 * in the caller's locale. */

/* Fiduccia-Mattheyses refinement, where the halves may differ by `skew` of their sum. */
#define REFINE(skew, moves, passes) "f{bal=" #skew ",move=" #moves ",pass=" #passes "}"

/* Coarsens to `size` vertices, takes the best of some greedy cuts, and refines on the way back. */
#define MULTILEVEL(size, tries, refine)                                                            \
    "m{rat=8e-1,vert=" #size ",low=h{pass=" #tries "},asc=" refine "}"

/* The better of a multilevel cut and a level of a breadth-first search. The second finds the
 * oblique separators of grid-like graphs, which coarsening hides. */
#define THOROUGH(skew)                                                                             \
    MULTILEVEL(150, 16, REFINE(skew, 300, 5)) "|(g{pass=2}" REFINE(skew, 100, 1) ")"
#define MODERATE MULTILEVEL(30, 3, REFINE(2e-1, 150, 4))
#define QUICK MULTILEVEL(30, 2, REFINE(2e-1, 40, 2))

/* Bisects once: only a graph of exactly %d vertices, the whole piece, is given a separator. */
#define BISECT(separator) "n{sep=/(vert=%d)?(" separator ");,ole=s,ose=g}"

/* A full nested dissection, down to leaves of at most 120 vertices, with more care on parts of more
 * than %d vertices. The leaves are ordered by halo approximate minimum fill, because SCOTCH's halo
 * minimum degree fails on some weighted graphs. */
#define DISSECT                                                                                    \
    "n{sep=/(vert>120)?(/(vert>%d)?(" MODERATE "):(" QUICK "););,"                                 \
    "ole=f{cmin=0,cmax=100000,frat=0},ose=g}"

/* A part with at most 1 / MINOR_PART of the graph's vertices accounts for few of the flops, and
 * gets the QUICK strategy. */
enum { MINOR_PART = 100, STRATEGY_LENGTH = 512 };

/* SCOTCH's result: an order of the whole graph that starts with the piece, cut into `count` column
 * blocks. Block b begins at order[start[b]]. */
struct blocks {
    int32_t *order;
    int32_t *start;
    int32_t count;
};

spica_status check_scotch(void)
{
    if (SCOTCH_numSizeof() == sizeof(SCOTCH_Num))
        return SPICA_OK;
    return FAIL(SPICA_ERROR_RESOURCE, "the SCOTCH that was loaded has %d-bit integers, not 32-bit",
                8 * SCOTCH_numSizeof());
}

/* Makes the context deterministic, with its own random generator and one thread. Returns false on
 * failure. */
static bool isolate(SCOTCH_Context *context)
{
    if (SCOTCH_contextOptionSetNum(context, SCOTCH_OPTIONNUMDETERMINISTIC, 1) != 0 ||
        SCOTCH_contextRandomClone(context) != 0)
        return false;
    SCOTCH_contextRandomSeed(context, 1);
    return SCOTCH_contextThreadSpawn(context, 1, NULL) == 0;
}

static bool call_scotch(const struct narrow_graph *graph, struct piece piece, const char *text,
                        struct blocks *blocks)
{
    SCOTCH_Context context;
    if (SCOTCH_contextInit(&context) != 0)
        return false;
    SCOTCH_Graph plain;
    SCOTCH_Graph bound;
    SCOTCH_Strat strategy;
    SCOTCH_graphInit(&plain);
    SCOTCH_graphInit(&bound);
    SCOTCH_stratInit(&strategy);
    const bool done =
        isolate(&context) && SCOTCH_stratGraphOrder(&strategy, text) == 0 &&
        SCOTCH_graphBuild(&plain, 0, graph->n, graph->start, NULL, graph->weight, NULL,
                          graph->start[graph->n], graph->adjacent, NULL) == 0 &&
        SCOTCH_contextBindGraph(&context, &plain, &bound) == 0 &&
        SCOTCH_graphOrderList(&bound, piece.size, piece.vertices, &strategy, NULL, blocks->order,
                              &blocks->count, blocks->start, NULL) == 0;
    SCOTCH_stratExit(&strategy);
    SCOTCH_graphExit(&bound);
    SCOTCH_graphExit(&plain);
    SCOTCH_contextExit(&context);
    return done;
}

/* A hash of a list that ignores its order. */
static uint64_t hash_set(const int32_t *vertices, int32_t size)
{
    uint64_t sum = 0;
    for (int32_t k = 0; k < size; k++)
        sum += hash_word(0, (uint64_t)vertices[k]);
    return sum;
}

/* Permutes the piece by a SCOTCH strategy, and sets `ends` to the ends of the first two blocks. A
 * failure leaves both as they were. */
static spica_status rearrange(const struct narrow_graph *graph, struct piece piece,
                              const char *strategy, int32_t ends[2])
{
    /* SCOTCH can crash after one of its allocations fails, so it is called only if a generous
     * estimate of its memory fits in the address space. */
    const double share = (double)piece.size / graph->n;
    const double bytes =
        16.0 * graph->n + share * (200.0 * graph->n + 32.0 * graph->start[graph->n]);
    if (!can_map(bytes))
        return FAIL(SPICA_ERROR_MEMORY, "out of memory: SCOTCH may need %.0f MB", megabytes(bytes));
    int32_t *room = allocate_zeroed(2 * (int64_t)graph->n + 1, sizeof(int32_t));
    if (!room)
        return SPICA_ERROR_MEMORY;
    struct blocks blocks = {.order = room, .start = room + graph->n};

    /* SCOTCH can report success when a part has failed, and leave that part unwritten. The hashes
     * check that the result is a permutation of the piece. */
    const bool done = call_scotch(graph, piece, strategy, &blocks) &&
                      hash_set(blocks.order, piece.size) == hash_set(piece.vertices, piece.size);
    if (done) {
        memcpy(piece.vertices, blocks.order, (size_t)piece.size * sizeof(int32_t));
        ends[0] = blocks.start[1];
        ends[1] = blocks.start[blocks.count > 1 ? 2 : 1];
    }
    free(room);
    return done ? SPICA_OK : SPICA_ERROR_MEMORY;
}

spica_status bisect_by_scotch(const struct narrow_graph *graph, struct piece piece, int32_t ends[2])
{
    char strategy[STRATEGY_LENGTH];
    /* An uneven cut costs more in a larger piece, so the top levels allow less imbalance. */
    snprintf(strategy, sizeof strategy,
             piece.depth == 0  ? BISECT(THOROUGH(5e-2))
             : piece.depth < 3 ? BISECT(THOROUGH(1e-1))
                               : BISECT(THOROUGH(2e-1)),
             piece.size);
    TRY(rearrange(graph, piece, strategy, ends));
    if (ends[0] == piece.size)
        ends[0] = ends[1] = 0;
    return SPICA_OK;
}

spica_status order_piece(const struct narrow_graph *graph, struct piece piece)
{
    char strategy[STRATEGY_LENGTH];
    snprintf(strategy, sizeof strategy, DISSECT, graph->n / MINOR_PART);
    int32_t ends[2];
    return rearrange(graph, piece, strategy, ends);
}
