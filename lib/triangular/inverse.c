#include "lib/triangular/inverse.h"

#include "base/memory.h"
#include "base/status.h"
#include "base/threads.h"
#include "lib/factor/reported_order.h"
#include "lib/triangular/sweeps.h"

/* Ranks exchange rows, so theirs have one width whatever their kernels. */
int32_t inverse_width(const spica_factor *factor, int32_t count)
{
    const int32_t lanes = factor->settings.cluster ? MOST_LANES : factor->kernels->lanes;
    return count == 1 ? 1 : (int32_t)round_up(count, lanes);
}

static scalar *row_at(const struct workspace *work, int64_t row)
{
    return (scalar *)work->rows + row * work->width;
}

/* The two orders that the caller's vectors come in. */
enum numbering { BY_VARIABLE, BY_ELIMINATION };

/* A copy of the vectors into the workspace or out of it. */
struct move {
    const struct workspace *work;
    const struct vectors *vectors;
    const double *scale; /* or null */
    bool in;
};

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

/* A cache line of each vector at a time, since the vectors often all map to the same few sets. */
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

/* `eliminated` has the count of each unit, or is null if all are this rank's. */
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

/* By variable, the vectors are multiplied by S. Other ranks' rows all share the spare one, so on a
 * cluster one thread moves them. */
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

/* By variable, the rows become T^-T S b, for the T of redundant.h. */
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

/* x = S T^-1 S^-1 x */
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

/* A rank writes zeros for the others' rows, and then they all fill those in. */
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

static void divide_run(const struct run_rows *run_rows, int64_t width)
{
    for (int64_t k = 0; k < run_rows->run.count; k += pivot_size(run_rows->run.d, k)) {
        const scalar *d = run_rows->run.d + 2 * k;
        scalar *x = (scalar *)run_rows->rows + k * width;
        if (pivot_size(d, 0) == 1) {
            const scalar reciprocal = d[0] != 0 ? 1 / d[0] : 0;
            for (int64_t c = 0; c < width; c++)
                x[c] *= reciprocal;
            continue;
        }
        const struct pair_inverse inverse = invert_pair(d[0], d[1], d[2]);
        for (int64_t c = 0; c < width; c++) {
            const scalar first = x[c];
            x[c] = first * inverse.first + x[width + c] * inverse.off;
            x[width + c] = first * inverse.off + x[width + c] * inverse.second;
        }
    }
}

static void divide_runs(void *context, int64_t first, int64_t end)
{
    const struct workspace *work = context;
    for (int64_t s = first; s < end; s++)
        divide_run(&work->run_rows[s], work->width);
}

static void divide_by_d(const spica_factor *factor, struct workspace *work)
{
    const double weight = (double)factor->analysis->pattern.n * (1 + work->width);
    if (factor->layout.pivoted)
        share_out(factor_threads(factor), work->runs, weight, divide_runs, work);
}

/* With a Schur complement this solves for A11, and the other variables are zero. */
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
    TRY(sweep_run(factor, work, FORWARD));
    divide_by_d(factor, work);
    clear_schur_rows(factor, work);
    TRY(sweep_run(factor, work, BACKWARD));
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
