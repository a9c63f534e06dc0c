/* Finds the redundant columns of a matrix; redundant.h states the result.
 *
 * The search uses the overdetermined part of the Dulmage-Mendelsohn decomposition. Given a maximum
 * matching, the variables that alternating paths reach from an unmatched one are called leaves, and
 * their neighbours hubs. Each connected set of k leaves and r hubs gives a dense k by r block B,
 * which is factored with partial pivoting:
 *
 *     P B = [L1; L2] U.
 *
 * The leaves that give the rows of L1 are basic. The other rows of P B are L2 L1^-1 times the basic
 * rows, so their leaves are redundant. */
#include "lib/ldlt/redundant.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/status.h"
#include "lib/matrix/vectors.h"

#include <float.h>
#include <math.h>

/* With fewer unmatched variables than this the search is skipped, since so few delays cost
 * little. */
enum { FEWEST = 64 };

/* A block is factored here if its k r^2 flops are at most CHEAP_FLOPS, or if it has at least
 * LEAVES_PER_HUB leaves for each hub. Otherwise the dense front that pivoting makes is about as
 * fast. */
static const double CHEAP_FLOPS = 1e8, LEAVES_PER_HUB = 16;

/* A pivot counts as zero if it is at most CANCELLED times the size of the terms that were summed
 * into it. A block is left alone if a coefficient exceeds LARGEST_COEFFICIENT, which would amplify
 * errors. */
static const double CANCELLED = 16 * DBL_EPSILON, LARGEST_COEFFICIENT = 1e3;

enum role { UNSEEN, LEAF, HUB, REDUNDANT };

struct search {
    int32_t n;
    const int32_t *match;
    struct redundancy *found;

    /* The nonzero entries of both triangles, as a list of neighbours and values for each
     * variable. */
    int64_t *start;
    int32_t *neighbour;
    double *value;

    int32_t *role;   /* each variable's enum role */
    int32_t *row_of; /* the row that is matched to each column, or -1 */
    int32_t *place;  /* each hub's column in B; followed by workspace of n items */
};

/* One block. B(i, j), stored by columns in `b`, is the entry of the matrix that joins leaf i to hub
 * j. The first `basics` leaves have been chosen as pivots. */
struct block_of_leaves {
    int32_t leaves, hubs, basics;
    int32_t *leaf;
    double *b;
};

static void put_entry(struct search *s, int32_t i, int32_t j, double value)
{
    const int64_t e = s->start[j + 1]++;
    if (s->value) {
        s->neighbour[e] = i;
        s->value[e] = value;
    }
}

/* Appends each nonzero entry to the lists of its row and its column. Before `value` is allocated,
 * it only counts the length of list v in start[v + 1]. */
static void list_entries(struct search *s, const struct symmetric *a)
{
    for (int32_t k = 0; k < a->n; k++) {
        const int32_t j = a->row[a->start[k]];
        for (int64_t e = a->start[k]; e < a->start[k + 1]; e++) {
            if (a->value[e] != 0)
                put_entry(s, a->row[e], j, a->value[e]);
            if (a->value[e] != 0 && a->row[e] != j)
                put_entry(s, j, a->row[e], a->value[e]);
        }
    }
}

static spica_status open_search(struct search *s, const struct symmetric *a)
{
    const int64_t n = s->n;
    s->start = allocate_zeroed(n + 1, sizeof *s->start);
    s->role = allocate_zeroed(4 * n, sizeof *s->role);
    if (!s->start || !s->role)
        return SPICA_ERROR_MEMORY;
    s->row_of = s->role + n;
    s->place = s->row_of + n;
    list_entries(s, a);
    int64_t entries = 0;
    for (int32_t v = 0; v < n; v++) {
        const int64_t length = s->start[v + 1];
        s->start[v + 1] = entries;
        entries += length;
        s->row_of[v] = -1;
    }
    for (int32_t v = 0; v < n; v++)
        if (s->match[v] >= 0)
            s->row_of[s->match[v]] = v;
    s->neighbour = allocate(entries, sizeof *s->neighbour);
    s->value = allocate(entries, sizeof *s->value);
    if (!s->neighbour || !s->value)
        return SPICA_ERROR_MEMORY;
    list_entries(s, a);
    return SPICA_OK;
}

/* Marks the leaves of all blocks, by a breadth-first search along alternating paths from the
 * unmatched variables that have entries. Returns the number of those unmatched variables. */
static int32_t mark_leaves(const struct search *s, int32_t *queue)
{
    int32_t count = 0;
    for (int32_t v = 0; v < s->n; v++)
        if (s->match[v] < 0 && s->start[v] < s->start[v + 1])
            s->role[queue[count++] = v] = LEAF;
    const int32_t unmatched = count;
    for (int32_t q = 0; q < count; q++) {
        for (int64_t e = s->start[queue[q]]; e < s->start[queue[q] + 1]; e++) {
            const int32_t next = s->row_of[s->neighbour[e]];
            if (next >= 0 && s->role[next] == UNSEEN)
                s->role[queue[count++] = next] = LEAF;
        }
    }
    return unmatched;
}

/* Completes a block from its first leaf: lists the leaves that hubs connect to it, resets their
 * roles to UNSEEN, and numbers the hubs. Returns false if a leaf is adjacent to a leaf, which can
 * happen when the matching was computed for other values. */
static bool gather_block(const struct search *s, const bool *is_leaf, struct block_of_leaves *block)
{
    bool is_bipartite = true;
    for (int32_t q = 0; q < block->leaves; q++) {
        for (int64_t e = s->start[block->leaf[q]]; e < s->start[block->leaf[q] + 1]; e++) {
            const int32_t hub = s->neighbour[e];
            is_bipartite &= !is_leaf[hub];
            if (is_leaf[hub] || s->role[hub] == HUB)
                continue;
            s->role[hub] = HUB;
            s->place[hub] = block->hubs++;
            for (int64_t f = s->start[hub]; f < s->start[hub + 1]; f++)
                if (s->role[s->neighbour[f]] == LEAF)
                    s->role[block->leaf[block->leaves++] = s->neighbour[f]] = UNSEEN;
        }
    }
    return is_bipartite;
}

static double *column_of(const struct block_of_leaves *block, int32_t j)
{
    return block->b + (int64_t)j * block->leaves;
}

/* Chooses the pivot in a column of B: the largest entry among the leaves that are not yet basic. A
 * matched leaf counts double, since the ordering may have put it beside its hub. */
static int32_t choose_leaf(const struct search *s, const struct block_of_leaves *block,
                           const double *column)
{
    int32_t best = block->basics;
    double most = 0;
    for (int32_t i = block->basics; i < block->leaves; i++) {
        const double size = fabs(column[i]) * (s->match[block->leaf[i]] >= 0 ? 2 : 1);
        best = size > most ? i : best;
        most = max_real(most, size);
    }
    return best;
}

static void swap_leaves(const struct block_of_leaves *block, int32_t i, int32_t k)
{
    const int32_t leaf = block->leaf[i];
    block->leaf[i] = block->leaf[k];
    block->leaf[k] = leaf;
    for (int32_t j = 0; j < block->hubs; j++) {
        double *column = column_of(block, j);
        const double entry = column[i];
        column[i] = column[k];
        column[k] = entry;
    }
}

/* Computes P B = L U, left-looking, and skips the columns that have no pivot. The first `basics`
 * columns of B become those of L, below its unit diagonal. U is not kept. */
static void eliminate(const struct search *s, struct block_of_leaves *block)
{
    const int32_t k = block->leaves;
    for (int32_t j = 0; j < block->hubs && block->basics < k; j++) {
        double *column = column_of(block, j), terms = largest_magnitude(column, k);
        for (int32_t p = 0; p < block->basics; p++) {
            terms += fabs(column[p]);
            if (column[p] != 0)
                add_multiple(column + p + 1, -column[p], column_of(block, p) + p + 1, k - p - 1);
        }
        const int32_t best = choose_leaf(s, block, column);
        if (fabs(column[best]) <= CANCELLED * terms)
            continue;
        swap_leaves(block, block->basics, best);
        const double pivot = column[block->basics];
        double *l = column_of(block, block->basics++);
        for (int32_t i = block->basics; i < k; i++)
            l[i] = column[i] / pivot;
    }
}

/* With L = [L1; L2], replaces L2 by the coefficients L2 L1^-1. Returns false if any is too
 * large. */
static bool find_coefficients(const struct block_of_leaves *block)
{
    const int32_t basics = block->basics, rest = block->leaves - basics;
    for (int32_t j = basics - 1; j >= 0; j--) {
        double *column = column_of(block, j);
        for (int32_t p = j + 1; p < basics; p++)
            if (column[p] != 0)
                add_multiple(column + basics, -column[p], column_of(block, p) + basics, rest);
        if (!(largest_magnitude(column + basics, rest) <= LARGEST_COEFFICIENT))
            return false;
    }
    return true;
}

static spica_status add_term(struct redundancy *found, struct term term)
{
    if (found->terms == found->capacity) {
        const int64_t capacity = 2 * found->capacity + FEWEST;
        struct term *grown = reallocate(found->term, capacity, sizeof *grown);
        if (!grown)
            return SPICA_ERROR_MEMORY;
        found->term = grown;
        found->capacity = capacity;
    }
    found->term[found->terms++] = term;
    return SPICA_OK;
}

/* Fills in and factors a block whose `b` is zeroed. Unless a coefficient is too large, it marks the
 * redundant leaves and appends their entries of T. */
static spica_status reduce_block(const struct search *s, struct block_of_leaves *block)
{
    for (int32_t i = 0; i < block->leaves; i++)
        for (int64_t e = s->start[block->leaf[i]]; e < s->start[block->leaf[i] + 1]; e++)
            column_of(block, s->place[s->neighbour[e]])[i] = s->value[e];
    eliminate(s, block);
    if (!find_coefficients(block))
        return SPICA_OK;
    for (int32_t j = 0; j < block->basics; j++) {
        for (int32_t i = block->basics; i < block->leaves; i++) {
            const struct term term = {block->leaf[j], block->leaf[i], column_of(block, j)[i]};
            if (term.coefficient == 0)
                continue;
            s->role[term.redundant] = REDUNDANT;
            TRY(add_term(s->found, term));
        }
    }
    return SPICA_OK;
}

static spica_status reduce_blocks(const struct search *s, bool *is_leaf)
{
    int32_t *list = s->place + s->n;
    if (mark_leaves(s, list) < FEWEST)
        return SPICA_OK;
    for (int32_t v = 0; v < s->n; v++)
        is_leaf[v] = s->role[v] == LEAF;
    for (int32_t v = 0; v < s->n; v++) {
        if (s->role[v] != LEAF)
            continue;
        struct block_of_leaves block = {.leaves = 1, .leaf = list};
        s->role[list[0] = v] = UNSEEN;
        const bool is_bipartite = gather_block(s, is_leaf, &block);
        const double k = block.leaves, r = block.hubs;
        if (!is_bipartite)
            return SPICA_OK;
        if (k * r * r > CHEAP_FLOPS && k < LEAVES_PER_HUB * r)
            continue;
        block.b = allocate_zeroed((int64_t)block.leaves * block.hubs, sizeof *block.b);
        const spica_status status = block.b ? reduce_block(s, &block) : SPICA_ERROR_MEMORY;
        free(block.b);
        TRY(status);
    }
    return SPICA_OK;
}

/* Sets the rows and columns of the redundant variables to zero. */
static void clear(const struct symmetric *a, const int32_t *role, double *values)
{
    for (int32_t k = 0; k < a->n; k++)
        for (int64_t e = a->start[k]; e < a->start[k + 1]; e++)
            if (role[a->row[e]] == REDUNDANT || role[a->row[a->start[k]]] == REDUNDANT)
                values[e] = 0;
}

spica_status clear_redundant(const struct symmetric *a, const struct scaling *matching,
                             double *values, struct redundancy *redundancy)
{
    int32_t unmatched = 0;
    for (int32_t v = 0; v < a->n; v++)
        unmatched += matching->match[v] < 0 && matching->anchor[v] >= 0;
    redundancy->terms = 0;
    if (unmatched < FEWEST)
        return SPICA_OK;
    struct search s = {a->n, matching->match, .found = redundancy};
    bool *is_leaf = allocate(a->n, sizeof *is_leaf);
    spica_status status = is_leaf ? open_search(&s, a) : SPICA_ERROR_MEMORY;
    if (status == SPICA_OK)
        status = reduce_blocks(&s, is_leaf);
    if (status == SPICA_OK && redundancy->terms > 0)
        clear(a, s.role, values);
    void *arrays[] = {is_leaf, s.start, s.neighbour, s.value, s.role};
    for (int k = 0; k < COUNT_OF(arrays); k++)
        free(arrays[k]);
    return status;
}
