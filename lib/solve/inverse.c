#include "lib/solve/inverse.h"

#include "base/status.h"
#include "lib/solve/sweeps.h"

int32_t inverse_width(const spica_factor *factor, int32_t count)
{
    return count == 1 ? 1 : (int32_t)round_up(count, factor->kernels->lanes);
}

/* Item i of the vectors is the caller's variable i, or order[i] if there is an order. */
static void load(struct workspace *work, int32_t n, const int32_t *order,
                 const struct vectors *vectors)
{
    for (int32_t i = 0; i < n; i++) {
        double *row = work->rows + work->home[order ? order[i] : i] * work->width;
        for (int32_t c = 0; c < work->width; c++)
            row[c] = c < vectors->count ? vectors->in[c][i] : 0;
    }
}

static void store(const struct workspace *work, int32_t n, const int32_t *order,
                  const struct vectors *vectors)
{
    for (int32_t i = 0; i < n; i++) {
        const double *row = work->rows + work->home[order ? order[i] : i] * work->width;
        for (int32_t c = 0; c < vectors->count; c++)
            vectors->out[c][i] = row[c];
    }
}

spica_status inverse_apply(const spica_factor *factor, struct workspace *work,
                           const struct vectors *vectors)
{
    const int32_t n = factor->analysis->pattern.n;
    load(work, n, NULL, vectors);
    TRY(sweep_run(factor, work, FORWARD));
    TRY(sweep_run(factor, work, BACKWARD));
    store(work, n, NULL, vectors);
    return SPICA_OK;
}

spica_status inverse_apply_part(const spica_factor *factor, struct workspace *work, spica_part part,
                                const struct vectors *vectors)
{
    const struct pattern *pattern = &factor->analysis->pattern;
    load(work, pattern->n, part == SPICA_FORWARD ? NULL : pattern->order, vectors);
    if (part != SPICA_DIAGONAL)
        TRY(sweep_run(factor, work, part == SPICA_FORWARD ? FORWARD : BACKWARD));
    store(work, pattern->n, part == SPICA_BACKWARD ? NULL : pattern->order, vectors);
    return SPICA_OK;
}
