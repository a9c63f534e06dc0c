/* Finds a matching of rows to columns that maximizes the sum of weight(i, j), and duals with
 * weight(i, j) + u[i] + v[j] <= 0. The weights are logarithms, so the matching maximizes the
 * product of the |a(i,j)|.
 *
 * The method is that of MC64: Duff and Koster, "On algorithms for permuting large entries to the
 * diagonal of a sparse matrix" (2001). A row or column is free while it is unmatched, and an entry
 * is tight if its slack is 0. A greedy pass matches tight entries. Each row that is still free is
 * then matched along a shortest augmenting path, which Dijkstra's algorithm finds with the slacks
 * as lengths.
 *
 * Three things are added here. Long rows are matched last. An occasional backward search from the
 * free columns adjusts all duals at once, and depth-first passes may then match many rows along
 * tight entries. A structurally singular matrix is partly matched again, so that its matched rows
 * and columns are the same variables. */
#include "lib/scale/assign.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "lib/scale/queue.h"

#include <stdbool.h>

/* Negative values of column_of and row_of. Only rematch_deficient_part() sets rows aside. */
enum { FREE = -1, SET_ASIDE = -2 };

/* Rows are matched in classes by their number of entries, the shortest first. The bounds of the
 * classes grow by this factor. */
enum { LENGTH_RATIO = 8 };

/* A backward search runs when the forward searches have scanned the matrix this many times over. */
enum { SCANS_PER_BACKWARD_SEARCH = 3 };

/* Depth-first passes make long paths, whose pairs can order with more fill. So they start only if
 * the roots that are left would need over SLOW_PROGRESS more backward searches. They go on while
 * each matches more than one in FEW_OF_ROOTS of the free rows. */
enum { SLOW_PROGRESS = 3, FEW_OF_ROOTS = 16 };

static const int64_t UNREACHED = INT64_MAX;

/* The distance of a column from which no path leads to a free one. No search improves on it. */
static const int64_t DEAD_END = -1;

/* A dual that is larger than the sum of the weights along any path. */
static const int64_t FAR = INT64_C(1) << 52;

/* Dijkstra's search from one free row, over the slacks, for the nearest free column. */
struct search {
    const struct weights *w;
    struct assignment m;
    int32_t *roots;    /* the rows from which to search */
    int64_t *distance; /* of each column */
    int32_t *from;     /* the row before each column on its path */
    int32_t *settled;  /* the columns whose distance is final, nearest first */
    int32_t settled_count;
    struct queue queue; /* the other matched columns that have been reached */
    int32_t goal;       /* the nearest free column so far, or -1 */
    int64_t length;     /* its distance */
    int64_t scanned;    /* the entries scanned since the last backward search */
};

static void join(const struct assignment *m, int32_t i, int32_t j)
{
    m->column_of[i] = j;
    m->row_of[j] = i;
}

/* Sets u[i] to the largest value that leaves no negative slack in row i, or to FAR if the row is
 * empty. */
static void tighten_row(const struct weights *w, const struct assignment *m, int32_t i)
{
    int64_t u = FAR;
    for (int64_t p = w->start[i]; p < w->start[i + 1]; p++)
        u = min64(u, -w->weight[p] - m->v[w->column[p]]);
    m->u[i] = u;
}

/* The number of entries from which a row counts as long: about LENGTH_RATIO times the mean. */
static int64_t long_length(const struct weights *w)
{
    return LENGTH_RATIO * (w->start[w->n] / max32(w->n, 1) + 1);
}

/* Starts v with one step of equilibration: v[j] is minus half the largest weight that column j has
 * in a short row. A long row is left out because it would sway many columns but can be matched to
 * only one. Its own duals are then fitted to the others. */
static void equilibrate_columns(const struct weights *w, const struct assignment *m)
{
    const int64_t limit = long_length(w);
    for (int32_t j = 0; j < w->n; j++) {
        int32_t heaviest = INT32_MIN;
        for (int64_t p = w->start[j]; p < w->start[j + 1]; p++)
            if (length_of(w, w->column[p]) < limit)
                heaviest = max32(heaviest, w->weight[p]);
        m->v[j] = heaviest == INT32_MIN ? 0 : -heaviest / 2;
    }
    for (int32_t j = 0; j < w->n; j++) {
        if (length_of(w, j) >= limit) {
            tighten_row(w, m, j);
            m->v[j] = m->u[j];
        }
    }
}

/* Sets feasible duals, with a tight entry in each row and each column that is not empty. */
static void start_duals(const struct weights *w, const struct assignment *m)
{
    equilibrate_columns(w, m);
    for (int32_t i = 0; i < w->n; i++)
        tighten_row(w, m, i);
    const struct assignment transpose = {.u = m->v, .v = m->u};
    for (int32_t j = 0; j < w->n; j++)
        tighten_row(w, &transpose, j);
}

/* If row i is free, matches it to the first free column in which it has a tight entry, if any. */
static void match_greedily(const struct weights *w, const struct assignment *m, int32_t i)
{
    for (int64_t p = w->start[i]; p < w->start[i + 1] && m->column_of[i] < 0; p++)
        if (m->row_of[w->column[p]] < 0 && slack_of(w, m, i, p) == 0)
            join(m, i, w->column[p]);
}

/* Relaxes the entries of row i, whose distance `reached` is the least that is still open. A matched
 * column at that same distance is settled at once, unless it is in the queue already. */
static void scan_row(struct search *s, int32_t i, int64_t reached)
{
    const struct weights *w = s->w;
    s->scanned += length_of(w, i);
    for (int64_t p = w->start[i]; p < w->start[i + 1] && reached < s->length; p++) {
        const int32_t j = w->column[p];
        const int64_t distance = reached + slack_of(w, &s->m, i, p);
        if (distance >= s->length || distance >= s->distance[j] || s->distance[j] == DEAD_END)
            continue;
        s->from[j] = i;
        if (s->m.row_of[j] < 0) {
            s->goal = j;
            s->length = distance;
            continue;
        }
        s->distance[j] = distance;
        if (distance == reached && !s->queue.place[j])
            s->settled[s->settled_count++] = j;
        else
            queue_raise(&s->queue, j);
    }
}

/* Finds a shortest augmenting path from the free row `root`, and leaves its end in `goal`, or -1 if
 * there is none. Columns at equal distance are taken breadth first, so that ties give paths of few
 * entries. */
static void find_path(struct search *s, int32_t root)
{
    s->settled_count = 0;
    s->goal = -1;
    s->length = UNREACHED;
    scan_row(s, root, 0);
    for (int32_t next = 0; next < s->settled_count || s->queue.size > 0; next++) {
        if (next == s->settled_count)
            s->settled[s->settled_count++] = queue_pop(&s->queue);
        const int32_t j = s->settled[next];
        if (s->distance[j] >= s->length)
            break;
        scan_row(s, s->m.row_of[j], s->distance[j]);
    }
}

/* Exchanges the matched and unmatched entries of the path that ends in `goal`. */
static void exchange_path(struct search *s)
{
    for (int32_t j = s->goal; j >= 0;) {
        const int32_t released = s->m.column_of[s->from[j]];
        join(&s->m, s->from[j], j);
        j = released;
    }
}

/* Updates the duals so that the path just found is tight, then exchanges its matched and unmatched
 * entries. */
static void augment(struct search *s, int32_t root)
{
    s->m.u[root] += s->length;
    for (int32_t k = 0; k < s->settled_count; k++) {
        const int32_t j = s->settled[k];
        const int64_t lead = max64(s->length - s->distance[j], 0);
        s->m.u[s->m.row_of[j]] += lead;
        s->m.v[j] -= lead;
    }
    exchange_path(s);
}

/* Matches the free row `root` and resets the search. If there is no augmenting path, it marks every
 * column that it reached as a dead end, which later searches skip. */
static void match_row(struct search *s, int32_t root)
{
    find_path(s, root);
    if (s->goal >= 0)
        augment(s, root);
    for (int32_t k = 0; k < s->settled_count; k++)
        s->distance[s->settled[k]] = s->goal >= 0 ? UNREACHED : DEAD_END;
    for (; s->queue.size > 0; s->queue.size--) {
        const int32_t j = s->queue.item[s->queue.size];
        s->distance[j] = UNREACHED;
        s->queue.place[j] = 0;
    }
}

/* A step of the backward search: relaxes the distances of the columns that are matched to the rows
 * with an entry in column j. By symmetry, row j lists those rows. */
static void scan_column(struct search *s, int32_t j)
{
    const struct weights *w = s->w;
    for (int64_t p = w->start[j]; p < w->start[j + 1]; p++) {
        const int32_t i = w->column[p];
        const int32_t before = s->m.column_of[i];
        const int64_t distance = s->distance[j] - (w->weight[p] + s->m.u[i] + s->m.v[j]);
        if (before >= 0 && distance < s->distance[before]) {
            s->distance[before] = distance;
            queue_raise(&s->queue, before);
        }
    }
}

/* Runs Dijkstra's algorithm backward from all free columns at once, and updates the duals so that
 * the shortest path from each matched column to a free one is tight. Later forward searches then
 * head straight for a free column. */
static void search_backward(struct search *s)
{
    for (int32_t j = 0; j < s->w->n; j++) {
        if (s->m.row_of[j] < 0) {
            s->distance[j] = 0;
            scan_column(s, j);
        }
    }
    int64_t farthest = 0;
    while (s->queue.size > 0) {
        const int32_t j = queue_pop(&s->queue);
        farthest = s->distance[j];
        scan_column(s, j);
    }
    for (int32_t j = 0; j < s->w->n; j++) {
        if (s->distance[j] == DEAD_END)
            continue;
        if (s->m.row_of[j] >= 0) {
            const int64_t shift = min64(s->distance[j], farthest);
            s->m.u[s->m.row_of[j]] += shift;
            s->m.v[j] -= shift;
        }
        s->distance[j] = UNREACHED;
    }
    s->scanned = 0;
}

/* Whether the entry of row i at position p is tight, and leads to a column not yet visited. */
static bool is_open(const struct search *s, int32_t i, int64_t p)
{
    return s->distance[s->w->column[p]] == UNREACHED && slack_of(s->w, &s->m, i, p) == 0;
}

/* Returns a free column in which row i has a tight entry, or -1. */
static int32_t look_ahead(const struct search *s, int32_t i)
{
    for (int64_t p = s->w->start[i]; p < s->w->start[i + 1]; p++)
        if (s->m.row_of[s->w->column[p]] < 0 && is_open(s, i, p))
            return s->w->column[p];
    return -1;
}

/* Matches the free row `root` if a depth-first search over tight entries finds a free column. The
 * columns that it visits join `settled`, and are closed to later searches. Each row's entries are
 * tried from the last if `reversed`. */
static void match_depth_first(struct search *s, int32_t root, bool reversed)
{
    const struct weights *w = s->w;
    int32_t *tried = s->queue.item; /* the entries tried in each row of the path */
    int32_t i = root, depth = 0;
    tried[0] = 0;
    while (tried[depth] > 0 || (s->goal = look_ahead(s, i)) < 0) {
        if (tried[depth] == length_of(w, i)) {
            if (depth-- == 0)
                return;
            i = s->from[s->m.column_of[i]];
            continue;
        }
        const int32_t k = tried[depth]++;
        const int64_t p = reversed ? w->start[i + 1] - 1 - k : w->start[i] + k;
        if (!is_open(s, i, p))
            continue;
        const int32_t j = s->settled[s->settled_count++] = w->column[p];
        s->distance[j] = 0;
        s->from[j] = i;
        i = s->m.row_of[j];
        tried[++depth] = 0;
    }
    s->from[s->goal] = i;
    exchange_path(s);
}

/* Matches as many of the first `count` roots as tight paths allow, in passes that each visit a
 * column at most once, until a pass matches few. Where the weights have many ties, this saves a
 * breadth-first search through much of the matrix for each root. */
static void match_along_ties(struct search *s, int32_t count)
{
    int32_t tried, matched;
    bool reversed = false;
    do {
        tried = matched = s->settled_count = 0;
        for (const int32_t *root = s->roots; root < s->roots + count; root++) {
            if (s->m.column_of[*root] >= 0)
                continue;
            tighten_row(s->w, &s->m, *root);
            match_depth_first(s, *root, reversed);
            tried++;
            matched += s->m.column_of[*root] >= 0;
        }
        for (int32_t k = 0; k < s->settled_count; k++)
            s->distance[s->settled[k]] = UNREACHED;
        reversed = !reversed;
    } while (matched > tried / FEW_OF_ROOTS);
}

/* Searches from the first `count` roots, and returns how many stay unmatched. Each round takes
 * every other root that is left, so that in a chain-like graph the free columns stay evenly spread.
 * In plain order, each search could pass through all the rows matched before it. */
static int32_t search_from_roots(struct search *s, int32_t count)
{
    int32_t failures = 0, left = count,
            left_before = count; /* roots, now and at the last backward search */
    for (int64_t step = 1; step <= count; step *= 2) {
        for (int64_t k = step - 1; k < count; k += 2 * step) {
            if (s->scanned > SCANS_PER_BACKWARD_SEARCH * s->w->start[s->w->n]) {
                search_backward(s);
                if (left > SLOW_PROGRESS * (int64_t)(left_before - left))
                    match_along_ties(s, count);
                left_before = left;
            }
            left--;
            if (s->m.column_of[s->roots[k]] >= 0)
                continue;
            match_row(s, s->roots[k]);
            failures += s->goal < 0;
        }
    }
    return failures;
}

/* Matches the free rows whose lengths are in [shortest, longest), and returns how many it cannot.
 * Rows without a diagonal entry choose first, since the others have that to fall back on. */
static int32_t match_rows_of_length(struct search *s, int64_t shortest, int64_t longest)
{
    const struct weights *w = s->w;
    int32_t count = 0;
    for (int32_t i = 0; i < w->n; i++) {
        const int64_t length = length_of(w, i);
        if (s->m.column_of[i] == FREE && length >= shortest && length < longest)
            s->roots[count++] = i;
    }
    for (int32_t k = 0; k < count; k++)
        if (!has_diagonal(w, s->roots[k]))
            match_greedily(w, &s->m, s->roots[k]);
    int32_t left = 0;
    for (int32_t k = 0; k < count; k++) {
        match_greedily(w, &s->m, s->roots[k]);
        if (s->m.column_of[s->roots[k]] < 0)
            s->roots[left++] = s->roots[k];
    }
    return search_from_roots(s, left);
}

/* Matches the free rows class by class, and returns how many stay unmatched. A search passes only
 * through matched rows, so the long ones come last, when few searches are left to scan them. */
static int32_t match_free_rows(struct search *s)
{
    const int32_t n = s->w->n;
    int32_t unmatched = 0;
    int64_t longest = long_length(s->w);
    for (int64_t shortest = 0; shortest <= n; shortest = longest, longest *= LENGTH_RATIO)
        unmatched += match_rows_of_length(s, shortest, longest);
    return unmatched;
}

/* Completes the matching of a structurally singular matrix. The failed searches have met a set R of
 * rows whose entries all lie in a smaller set C of columns, the dead ends. Which rows of R stayed
 * unmatched depends on the order of the searches, not on the weights.
 *
 * By symmetry, the best choice comes from matching the rows C into the columns R, and transposing
 * the result. All columns R start with the dual FAR, which is so high that no other entry of the
 * rows C competes. */
static void rematch_deficient_part(struct search *s)
{
    const struct assignment *m = &s->m;
    const int32_t n = s->w->n;
    for (int32_t r = 0; r < n; r++) {
        if (m->column_of[r] < 0 || s->distance[m->column_of[r]] == DEAD_END) {
            m->column_of[r] = SET_ASIDE;
            m->row_of[r] = FREE;
            m->v[r] = FAR;
        }
    }
    for (int32_t c = 0; c < n; c++) {
        if (s->distance[c] == DEAD_END) {
            m->column_of[c] = FREE;
            tighten_row(s->w, m, c);
        }
    }
    match_free_rows(s);
    for (int32_t r = 0; r < n; r++) {
        if (m->column_of[r] != SET_ASIDE)
            continue;
        const int32_t c = m->column_of[r] = m->row_of[r];
        if (c >= 0) {
            m->row_of[c] = r;
            m->u[r] = m->v[r];
            m->v[c] = m->u[c];
        }
    }
}

spica_status assign(const struct weights *w, const struct assignment *m)
{
    const int64_t n = w->n;
    int64_t *distance = allocate_zeroed(n + 1, sizeof(int64_t) + 5 * sizeof(int32_t));
    if (!distance)
        return SPICA_ERROR_MEMORY;
    int32_t *indices = (int32_t *)(distance + n);
    struct search search = {
        .w = w,
        .m = *m,
        .distance = distance,
        .from = indices,
        .settled = indices + n,
        .roots = indices + 2 * n,
        .queue = {.key = distance, .place = indices + 3 * n, .item = indices + 4 * n},
    };
    start_duals(w, m);
    for (int32_t i = 0; i < n; i++) {
        m->column_of[i] = m->row_of[i] = FREE;
        distance[i] = UNREACHED;
    }
    if (match_free_rows(&search) > 0)
        rematch_deficient_part(&search);
    free(distance);
    return SPICA_OK;
}
