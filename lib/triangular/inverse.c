/* Applies the inverse of a factorization to a block of vectors:
 *
 *     x = S T^-1 P^T L^-T D^-1 L^-1 P T^-T S b.
 *
 * S is the scaling, and P the elimination order. T accounts for redundant columns, and is usually
 * the identity; see lib/ldlt/redundant.h. For Cholesky D is the identity, and the inverse of a zero
 * pivot is taken as zero.
 *
 * S and T are applied as the vectors are copied into a workspace and out of it. The substitutions
 * with L and L^T are task flows, in sweeps.c, and D^-1 is applied between them, on the host
 * unless the factor is on devices. */
#include "lib/triangular/inverse.h"

#include "base/memory.h"
#include "base/status.h"
#include "base/threads.h"
#include "kernels/cpu/rows.h"
#include "lib/factor/reported_order.h"
#include "lib/triangular/sweeps.h"

/* Several vectors are padded to whole SIMD registers. Ranks exchange rows of their workspaces, so
 * on a cluster the width must not depend on a rank's kernels. */
int32_t inverse_width(const spica_factor *factor, int32_t count)
{
    const int32_t lanes = factor->settings.cluster ? MOST_LANES : factor->kernels->lanes;
    return count == 1 ? 1 : (int32_t)round_up(count, lanes);
}

static scalar *row_at(const struct workspace *work, int64_t row)
{
    return (scalar *)work->rows + row * work->width;
}

/* How the caller's vectors are indexed: by variable, like A, or in elimination order, like D. */
enum numbering { BY_VARIABLE, BY_ELIMINATION };

/* A copy of the vectors into the workspace or out of it. */
struct move {
    const struct workspace *work;
    const struct vectors *vectors;
    const double *scale; /* the diagonal of S, or null for no scaling */
    bool in;             /* whether the copy is into the workspace */
};

/* Copies entry i of all vectors to or from a row of the workspace, without scaling. */
static inline void move_row(const struct move *move, int32_t i, scalar *row)
{
    const struct vectors *vectors = move->vectors;
    for (int32_t c = 0; move->in && c < move->work->width; c++)
        row[c] = c < vectors->count ? vectors->in[c][i] : 0;
    for (int32_t c = 0; !move->in && c < vectors->count; c++)
        vectors->out[c][i] = row[c];
}

static void move_one_vector(const struct move *move, int64_t first, int64_t end)
{
    const double *scale = move->scale, *in = move->vectors->in[0];
    const int64_t *row_of = move->work->row_of;
    scalar *rows = move->work->rows;
    double *out = move->vectors->out[0];
    for (int64_t i = first; move->in && i < end; i++)
        rows[row_of[i]] = scale ? in[i] * scale[i] : in[i];
    for (int64_t i = first; !move->in && i < end; i++)
        out[i] = scale ? rows[row_of[i]] * scale[i] : rows[row_of[i]];
}

/* Copies the variables from `first` to `end`, a cache line of each vector at a time. Going entry by
 * entry would evict lines before they are used up, since the vectors often map to the same cache
 * sets. */
static void move_many_vectors(const struct move *move, int64_t first, int64_t end)
{
    enum { LINE = 8 };
    const struct workspace *work = move->work;
    const struct vectors *vectors = move->vectors;
    for (int64_t i = first; i < end; i += LINE) {
        const int count = (int)min64(LINE, end - i);
        scalar *row[LINE];
        double scale[LINE];
        for (int k = 0; k < count; k++) {
            row[k] = row_at(work, work->row_of[i + k]);
            scale[k] = move->scale ? move->scale[i + k] : 1;
            for (int32_t c = 0; i + k + LINE < end && c < work->width; c += LINE)
                __builtin_prefetch(row_at(work, work->row_of[i + k + LINE]) + c);
        }
        for (int32_t c = 0; move->in && c < work->width; c++)
            for (int k = 0; k < count; k++)
                row[k][c] = c < vectors->count ? vectors->in[c][i + k] * scale[k] : 0;
        for (int32_t c = 0; !move->in && c < vectors->count; c++)
            for (int k = 0; k < count; k++)
                vectors->out[c][i + k] = row[k][c] * scale[k];
    }
}

static void move_variables(void *context, int64_t first, int64_t end)
{
    const struct move *move = context;
    (move->work->width == 1 ? move_one_vector : move_many_vectors)(move, first, end);
}

/* Copies vectors that are in elimination order. `eliminated` has the number of pivots of each unit,
 * or is null if all units are on this rank. The entries of other ranks' pivots use the dummy row
 * 0. */
static void move_runs(const struct move *move, const int32_t *eliminated, int32_t units)
{
    const struct workspace *work = move->work;
    const struct run_rows *s = work->run_rows, *end = s + work->runs;
    for (int32_t u = 0, i = 0; u < units; u++) {
        const int32_t first = i;
        for (; s < end && s->unit == u; s++)
            for (int64_t k = 0; k < s->run.count; k++)
                move_row(move, i++, (scalar *)s->rows + k * work->width);
        while (eliminated && i < first + eliminated[u])
            move_row(move, i++, work->rows);
    }
}

/* Copies whole vectors, and multiplies them by S if they are indexed by variable. The variables of
 * other ranks all share the dummy row 0, so on a cluster only one thread copies. */
static spica_status move_all(const spica_factor *factor, struct move move, enum numbering numbering)
{
    const int32_t n = factor->analysis->pattern.n, units = factor->analysis->plan.units;
    const bool is_spread = factor->analysis->plan.ranks > 1;
    if (numbering == BY_VARIABLE) {
        move.scale = scaler_factors(&factor->scaler);
        share_out(is_spread ? 1 : factor_threads(factor), n, (double)n * (1 + move.work->width),
                  move_variables, &move);
        return SPICA_OK;
    }
    int32_t *eliminated = is_spread ? allocate(units, sizeof *eliminated) : NULL;
    if (is_spread && !eliminated)
        return SPICA_ERROR_MEMORY;
    const spica_status status =
        is_spread ? layout_eliminated(&factor->layout, eliminated) : SPICA_OK;
    if (status == SPICA_OK)
        move_runs(&move, eliminated, units);
    free(eliminated);
    return status;
}

/* Copies the input vectors b into the workspace. If they are indexed by variable, it gets
 * T^-T S b. */
static spica_status load(const spica_factor *factor, const struct workspace *work,
                         const struct vectors *vectors, enum numbering numbering)
{
    TRY(move_all(factor, (struct move){work, vectors, .in = true}, numbering));
    const struct redundancy *t = &factor->redundancy;
    const double *scale = scaler_factors(&factor->scaler);
    for (int64_t p = 0; numbering == BY_VARIABLE && p < t->terms; p++) {
        const struct term term = t->term[p];
        scalar *row = row_at(work, work->row_of[term.redundant]);
        for (int32_t c = 0; c < vectors->count; c++)
            row[c] -= term.coefficient * (vectors->in[c][term.basic] * scale[term.basic]);
    }
    return SPICA_OK;
}

/* Overwrites x by S T^-1 S^-1 x. That applies T^-1 to a result which has already been multiplied by
 * S. */
static void restore_redundant(const spica_factor *factor, double *x)
{
    const struct redundancy *t = &factor->redundancy;
    const double *scale = scaler_factors(&factor->scaler);
    for (int64_t p = 0; p < t->terms; p++) {
        const struct term term = t->term[p];
        x[term.basic] -=
            term.coefficient * (x[term.redundant] / scale[term.redundant]) * scale[term.basic];
    }
}

/* Copies the workspace y to the output vectors, as S T^-1 y if they are indexed by variable. Each
 * rank writes zeros for the other ranks' entries, and the ranks then merge their vectors. */
static spica_status store(const spica_factor *factor, const struct workspace *work,
                          const struct vectors *vectors, enum numbering numbering)
{
    memset(work->rows, 0, work->row_bytes);
    TRY(move_all(factor, (struct move){work, vectors, .in = false}, numbering));
    for (int32_t c = 0; c < vectors->count; c++) {
        TRY(cluster_merge(factor->settings.cluster, vectors->out[c],
                          factor->analysis->pattern.n * sizeof(double)));
        if (numbering == BY_VARIABLE)
            restore_redundant(factor, vectors->out[c]);
    }
    return SPICA_OK;
}

static void divide_runs(void *context, int64_t first, int64_t end)
{
    const struct workspace *work = context;
    for (const struct run_rows *s = work->run_rows + first; s < work->run_rows + end; s++)
        divide_rows(s->run.d, s->run.count, s->rows, work->width);
}

static void divide_by_d(const spica_factor *factor, struct workspace *work)
{
    const double weight = (double)factor->analysis->pattern.n * (1 + work->width);
    if (factor->layout.pivoted)
        share_out(factor_threads(factor), work->runs, weight, divide_runs, work);
}

/* Sets the rows of a Schur block's variables to zero, so that the solve is with A11 alone. */
static void clear_schur_rows(const spica_factor *factor, const struct workspace *work)
{
    const struct schur *schur = &factor->analysis->schur;
    for (int32_t k = 0; k < schur->count; k++)
        memset(row_at(work, work->row_of[schur->variable[k]]), 0, work->row_bytes);
}

spica_status inverse_apply(const spica_factor *factor, struct workspace *work,
                           const struct vectors *vectors)
{
    TRY(load(factor, work, vectors, BY_VARIABLE));
    if (sweeps_share_job(factor)) {
        TRY(sweep_both_ways(factor, work, NULL));
    } else {
        TRY(sweep_run(factor, work, FORWARD));
        divide_by_d(factor, work);
        clear_schur_rows(factor, work);
        TRY(sweep_run(factor, work, BACKWARD));
    }
    return store(factor, work, vectors, BY_VARIABLE);
}

spica_status inverse_apply_part(const spica_factor *factor, struct workspace *work, spica_part part,
                                const struct vectors *vectors)
{
    TRY(load(factor, work, vectors, part == SPICA_FORWARD ? BY_VARIABLE : BY_ELIMINATION));
    clear_schur_rows(factor, work);
    if (part == SPICA_DIAGONAL)
        divide_by_d(factor, work);
    else
        TRY(sweep_run(factor, work, part == SPICA_FORWARD ? FORWARD : BACKWARD));
    return store(factor, work, vectors, part == SPICA_BACKWARD ? BY_VARIABLE : BY_ELIMINATION);
}

/* inverse_apply_part() for vectors in which the entry of pivot k is at place[k]. It permutes them
 * through the workspace's spare vectors. */
static spica_status apply_between_moves(const spica_factor *factor, struct workspace *work,
                                        spica_part part, const struct vectors *vectors,
                                        const int32_t *place)
{
    const int64_t n = factor->analysis->pattern.n;
    double *room = workspace_spare(work, (int32_t)n, vectors->count);
    if (!room)
        return SPICA_ERROR_MEMORY;
    struct vectors moved = *vectors;
    for (int64_t c = 0; c < vectors->count; c++) {
        for (int64_t k = 0; part != SPICA_FORWARD && k < n; k++)
            room[c * n + k] = vectors->in[c][place[k]];
        moved.in[c] = part != SPICA_FORWARD ? room + c * n : moved.in[c];
        moved.out[c] = part != SPICA_BACKWARD ? room + c * n : moved.out[c];
    }
    TRY(inverse_apply_part(factor, work, part, &moved));
    for (int64_t c = 0; part != SPICA_BACKWARD && c < vectors->count; c++)
        for (int64_t k = 0; k < n; k++)
            vectors->out[c][place[k]] = room[c * n + k];
    return SPICA_OK;
}

spica_status inverse_apply_part_as_reported(const spica_factor *factor, struct workspace *work,
                                            spica_part part, const struct vectors *vectors)
{
    struct reported_order reported;
    spica_status status = reported_order_open(factor, &reported);
    if (status == SPICA_OK)
        status = reported.place ? apply_between_moves(factor, work, part, vectors, reported.place)
                                : inverse_apply_part(factor, work, part, vectors);
    reported_order_close(&reported);
    return status;
}

spica_status inverse_apply_part_to_block(const spica_factor *factor, spica_part part,
                                         const struct block *y)
{
    for (int32_t first = 0; first < y->count; first += MOST_VECTORS) {
        struct vectors vectors = {.count = min32(MOST_VECTORS, y->count - first)};
        for (int32_t c = 0; c < vectors.count; c++)
            vectors.in[c] = vectors.out[c] = block_column(y, first + c);
        struct workspace *work;
        TRY(workspace_take(&factor->cache->workspaces, &factor->layout,
                           inverse_width(factor, vectors.count), &work));
        const spica_status status = inverse_apply_part(factor, work, part, &vectors);
        workspace_return(&factor->cache->workspaces, work);
        TRY(status);
    }
    return SPICA_OK;
}
