/* Nested dissection on several threads. A separator splits the graph into two halves and is ordered
 * after them, so that
 *
 *               [ A11   0   A13 ]
 *     P A P^T = [  0   A22  A23 ]
 *               [ A31  A32  A33 ],
 *
 * and A11 and A22 are then ordered in the same way: George, "Nested dissection of a regular finite
 * element mesh" (1973).
 *
 * SCOTCH's own threads would change its result. So the top levels are bisected here, one call at a
 * time, into pieces (see pieces.h) that depend on the graph alone, and each thread takes whole
 * pieces from a shared pool. Spica's own methods use the same pool. */
#include "base/memory.h"
#include "base/numbers.h"
#include "base/status.h"
#include "base/threads.h"
#include "lib/order/hierarchy.h"
#include "lib/order/methods.h"

#include <pthread.h>
#include <stdbool.h>

/* A piece at MAX_DEPTH, or of at most SMALL_PIECE vertices, is ordered in one call. There is at
 * most one thread for each PER_THREAD vertices of the graph, rounded up. */
enum { MAX_DEPTH = 6, MAX_PIECES = 1 << MAX_DEPTH, SMALL_PIECE = 500, PER_THREAD = 2000 };

/* How a method bisects a piece, and how it orders one that is not bisected further. */
struct recipe {
    spica_status (*bisect)(const struct narrow_graph *graph, struct piece piece, int32_t ends[2]);
    spica_status (*order)(const struct narrow_graph *graph, struct piece piece);
};

static const struct recipe BY_SCOTCH = {bisect_by_scotch, order_piece};
static const struct recipe BY_LEVELS = {bisect_by_levels, order_by_camd};

struct dissection {
    const struct recipe *recipe; /* null for the multilevel method */
    struct narrow_graph graph;
    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t changed;
    struct piece waiting[MAX_PIECES];
    int waiting_count;
    int busy_count; /* the pieces that threads are working on */
    bool failed;
};

/* The recipe that was asked for, or BY_LEVELS for a piece with too many edges for SCOTCH. */
static const struct recipe *recipe_for(const struct dissection *shared, struct piece piece)
{
    const int32_t *start = shared->graph.start;
    int32_t neighbours = 0;
    for (int32_t k = 0; k < piece.size; k++)
        neighbours += start[piece.vertices[k] + 1] - start[piece.vertices[k]];
    return neighbours <= MOST_SCOTCH_NEIGHBOURS ? shared->recipe : &BY_LEVELS;
}

/* Bisects the piece, or else orders it whole and leaves the halves empty. */
static spica_status process(const struct dissection *shared, struct piece piece,
                            struct piece halves[2])
{
    const bool splits = piece.depth < MAX_DEPTH && piece.size > SMALL_PIECE;
    if (!shared->recipe)
        return splits ? split_multilevel(&shared->graph, piece, halves)
                      : order_multilevel(&shared->graph, piece);
    const struct recipe *recipe = recipe_for(shared, piece);
    int32_t ends[2] = {0, 0};
    if (splits)
        TRY(recipe->bisect(&shared->graph, piece, ends));
    if (ends[0] == 0)
        return recipe->order(&shared->graph, piece);
    if (ends[1] < piece.size)
        TRY(tighten_separator(&shared->graph, piece, ends));
    halves[0] = (struct piece){piece.vertices, ends[0], .depth = piece.depth + 1};
    halves[1] =
        (struct piece){piece.vertices + ends[0], ends[1] - ends[0], .depth = piece.depth + 1};
    return SPICA_OK;
}

/* Waits for work and takes the largest waiting piece. Returns false when all is done, or after a
 * piece has failed. */
static bool take_piece(struct dissection *shared, struct piece *piece)
{
    pthread_mutex_lock(&shared->lock);
    while (shared->waiting_count == 0 && shared->busy_count > 0)
        pthread_cond_wait(&shared->changed, &shared->lock);
    const bool found = shared->waiting_count > 0 && !shared->failed;
    if (found) {
        int largest = 0;
        for (int k = 1; k < shared->waiting_count; k++)
            if (shared->waiting[k].size > shared->waiting[largest].size)
                largest = k;
        *piece = shared->waiting[largest];
        shared->waiting[largest] = shared->waiting[--shared->waiting_count];
        shared->busy_count++;
    }
    pthread_mutex_unlock(&shared->lock);
    return found;
}

static void finish_piece(struct dissection *shared, spica_status status,
                         const struct piece halves[2])
{
    pthread_mutex_lock(&shared->lock);
    for (int h = 0; h < 2; h++)
        if (halves[h].size > 0)
            shared->waiting[shared->waiting_count++] = halves[h];
    shared->failed |= status < 0;
    shared->busy_count--;
    pthread_cond_broadcast(&shared->changed);
    pthread_mutex_unlock(&shared->lock);
}

static void work(void *argument, int index)
{
    (void)index;
    struct dissection *shared = argument;
    for (struct piece piece; take_piece(shared, &piece);) {
        struct piece halves[2] = {0};
        finish_piece(shared, process(shared, piece, halves), halves);
    }
}

static spica_status dissect(const struct weighted_graph *graph, const struct recipe *recipe,
                            int threads, int32_t *order)
{
    const int32_t n = graph->graph.n;
    int32_t *start = allocate((int64_t)n + 1, sizeof(int32_t));
    if (!start)
        return SPICA_ERROR_MEMORY;
    for (int64_t v = 0; v <= n; v++)
        start[v] = (int32_t)graph->graph.start[v];
    for (int32_t v = 0; v < n; v++)
        order[v] = v;

    struct dissection shared = {
        .recipe = recipe,
        .graph = {n, start, graph->graph.adjacent, graph->weight},
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
        .waiting = {{.vertices = order, .size = n}},
        .waiting_count = 1,
    };
    run_together(min32(min32(threads, MOST_THREADS), pieces(n, PER_THREAD)), work, &shared);
    for (int k = 0; k < shared.waiting_count; k++)
        hierarchy_free(shared.waiting[k].hierarchy);
    pthread_cond_destroy(&shared.changed);
    pthread_mutex_destroy(&shared.lock);
    free(start);
    return shared.failed ? FAIL(SPICA_ERROR_MEMORY, "out of memory in nested dissection")
                         : SPICA_OK;
}

spica_status order_by_scotch(const struct weighted_graph *graph, int threads, int32_t *order)
{
    TRY(check_scotch());
    return dissect(graph, &BY_SCOTCH, threads, order);
}

spica_status order_by_levels(const struct weighted_graph *graph, int threads, int32_t *order)
{
    return dissect(graph, &BY_LEVELS, threads, order);
}

spica_status order_by_multilevel(const struct weighted_graph *graph, int threads, int32_t *order)
{
    return dissect(graph, NULL, threads, order);
}
