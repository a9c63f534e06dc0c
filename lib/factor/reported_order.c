/* Maps the elimination order to the order that is reported to the caller. */
#include "lib/factor/reported_order.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/storage/replay.h"

/* Whether the factor can be reported in the order asked for with postorder=off. It cannot if
 * pivoting has taken a 2x2 pivot or changed the analysis's order. `order` is the actual one. */
static bool keeps_asked_order(const spica_factor *factor, const int32_t *order)
{
    const struct pattern *pattern = &factor->analysis->pattern;
    return factor->analysis->asked_place && factor->tally.pairs == 0 &&
           memcmp(order, pattern->order, pattern->n * sizeof *order) == 0;
}

/* Sets `place` to the elimination order with the redundant columns moved to the end. It uses the n
 * zeroed items after `place` as flags. */
static void place_redundant_last(const spica_factor *factor, const struct reported_order *reported)
{
    const struct redundancy *redundancy = &factor->redundancy;
    const int32_t n = factor->analysis->pattern.n;
    int32_t *is_redundant = reported->place + n, next = 0;
    for (int64_t t = 0; t < redundancy->terms; t++)
        is_redundant[redundancy->term[t].redundant] = true;
    for (int32_t last = false; last <= true; last++)
        for (int32_t k = 0; k < n; k++)
            if (is_redundant[reported->order[k]] == last)
                reported->place[k] = next++;
}

spica_status reported_order_open(const spica_factor *factor, struct reported_order *reported)
{
    const int64_t n = factor->analysis->pattern.n;
    *reported = (struct reported_order){0};
    if (!factor->analysis->asked_place && factor->redundancy.terms == 0)
        return SPICA_OK;
    reported->order = allocate_zeroed(3 * n, sizeof *reported->order);
    if (!reported->order)
        return SPICA_ERROR_MEMORY;
    reported->place = reported->order + n;
    TRY(layout_order(&factor->layout, reported->order));
    if (factor->redundancy.terms > 0 || !keeps_asked_order(factor, reported->order))
        place_redundant_last(factor, reported);
    else
        for (int32_t k = 0; k < n; k++)
            reported->place[k] = factor->analysis->asked_place[reported->order[k]];
    return SPICA_OK;
}

void reported_order_close(struct reported_order *reported)
{
    free(reported->order);
    *reported = (struct reported_order){0};
}

spica_status reported_elimination_order(const spica_factor *factor, int32_t *order)
{
    struct reported_order reported;
    spica_status status = reported_order_open(factor, &reported);
    if (status == SPICA_OK && !reported.place)
        status = layout_order(&factor->layout, order);
    for (int32_t k = 0; status == SPICA_OK && reported.place && k < factor->analysis->pattern.n;
         k++)
        order[reported.place[k]] = reported.order[k];
    reported_order_close(&reported);
    return status;
}

/* Writes D with its column k at position place[k]. */
static spica_status move_pivots(const spica_factor *factor, const int32_t *place, double *diagonal,
                                double *below)
{
    const int64_t n = factor->analysis->pattern.n;
    double *room = allocate(2 * n, sizeof *room);
    const spica_status status =
        room ? layout_pivots(&factor->layout, room, room + n) : SPICA_ERROR_MEMORY;
    for (int64_t k = 0; status == SPICA_OK && k < n; k++) {
        diagonal[place[k]] = room[k];
        below[place[k]] = room[n + k];
    }
    free(room);
    return status;
}

spica_status reported_pivots(const spica_factor *factor, double *diagonal, double *below)
{
    struct reported_order reported;
    spica_status status = reported_order_open(factor, &reported);
    if (status == SPICA_OK)
        status = reported.place ? move_pivots(factor, reported.place, diagonal, below)
                                : layout_pivots(&factor->layout, diagonal, below);
    reported_order_close(&reported);
    return status;
}
