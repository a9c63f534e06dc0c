#include "lib/solve/inverse.h"

#include "base/status.h"
#include "lib/solve/sweeps.h"

int32_t inverse_width(const spica_factor *factor, int32_t count)
{
    return count == 1 ? 1 : (int32_t)round_up(count, factor->kernels->lanes);
}

/* The two orders that the caller's vectors come in. */
enum numbering { BY_VARIABLE, BY_ELIMINATION };

static inline void move_row(const struct workspace *work, const struct vectors *vectors, bool in,
                            int32_t i, double scale, double *row)
{
    for (int32_t c = 0; in && c < work->width; c++)
        row[c] = c < vectors->count ? vectors->in[c][i] * scale : 0;
    for (int32_t c = 0; !in && c < vectors->count; c++)
        vectors->out[c][i] = row[c] * scale;
}

/* Copies the vectors into the workspace or out of it. By variable, they are multiplied by S. */
static inline void move(const spica_factor *factor, const struct workspace *work,
                        const struct vectors *vectors, bool in, enum numbering numbering)
{
    const double *scale = scaler_factors(&factor->scaler);
    const int64_t width = work->width;
    int32_t i = 0;
    if (numbering == BY_VARIABLE) {
        for (const int32_t n = factor->analysis->pattern.n; i < n; i++)
            move_row(work, vectors, in, i, scale ? scale[i] : 1,
                     work->rows + work->home[i] * width);
        return;
    }
    for (const struct stretch *s = work->stretch; s < work->stretch + work->stretches; s++)
        for (int32_t k = 0; k < s->run.count; k++)
            move_row(work, vectors, in, i++, 1, s->rows + k * width);
}

static void load(const spica_factor *factor, const struct workspace *work,
                 const struct vectors *vectors, enum numbering numbering)
{
    move(factor, work, vectors, true, numbering);
}

static void store(const spica_factor *factor, const struct workspace *work,
                  const struct vectors *vectors, enum numbering numbering)
{
    move(factor, work, vectors, false, numbering);
}

static void divide_stretch(const struct stretch *stretch, int64_t width)
{
    for (int64_t k = 0; k < stretch->run.count; k += pivot_size(stretch->run.d, k)) {
        const double *d = stretch->run.d + 2 * k;
        double *x = stretch->rows + k * width;
        if (pivot_size(d, 0) == 1) {
            const double reciprocal = d[0] != 0 ? 1 / d[0] : 0;
            for (int64_t c = 0; c < width; c++)
                x[c] *= reciprocal;
            continue;
        }
        const struct pair_inverse inverse = invert_pair(d[0], d[1], d[2]);
        for (int64_t c = 0; c < width; c++) {
            const double first = x[c];
            x[c] = first * inverse.first + x[width + c] * inverse.off;
            x[width + c] = first * inverse.off + x[width + c] * inverse.second;
        }
    }
}

static void divide_by_d(const spica_factor *factor, const struct workspace *work)
{
    for (int64_t s = 0; factor->layout.pivoted && s < work->stretches; s++)
        divide_stretch(&work->stretch[s], work->width);
}

spica_status inverse_apply(const spica_factor *factor, struct workspace *work,
                           const struct vectors *vectors)
{
    load(factor, work, vectors, BY_VARIABLE);
    TRY(sweep_run(factor, work, FORWARD));
    divide_by_d(factor, work);
    TRY(sweep_run(factor, work, BACKWARD));
    store(factor, work, vectors, BY_VARIABLE);
    return SPICA_OK;
}

spica_status inverse_apply_part(const spica_factor *factor, struct workspace *work, spica_part part,
                                const struct vectors *vectors)
{
    load(factor, work, vectors, part == SPICA_FORWARD ? BY_VARIABLE : BY_ELIMINATION);
    if (part == SPICA_DIAGONAL)
        divide_by_d(factor, work);
    else
        TRY(sweep_run(factor, work, part == SPICA_FORWARD ? FORWARD : BACKWARD));
    store(factor, work, vectors, part == SPICA_BACKWARD ? BY_VARIABLE : BY_ELIMINATION);
    return SPICA_OK;
}
