#include "lib/factor/reported_order.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/storage/replay.h"

/* Pivoting may have changed the order. */
static bool keeps_asked_order(const spica_factor *factor, const int32_t *order)
{
    const struct pattern *pattern = &factor->analysis->pattern;
    return factor->analysis->asked_place && factor->tally.pairs == 0 &&
           memcmp(order, pattern->order, pattern->n * sizeof *order) == 0;
}

static void place_redundant_last(const spica_factor *factor, const struct shown *shown)
{
    const struct redundancy *redundancy = &factor->redundancy;
    const int32_t n = factor->analysis->pattern.n;
    int32_t *is_redundant = shown->place + n, next = 0;
    for (int64_t t = 0; t < redundancy->terms; t++)
        is_redundant[redundancy->term[t].redundant] = true;
    for (int32_t last = false; last <= true; last++)
        for (int32_t k = 0; k < n; k++)
            if (is_redundant[shown->order[k]] == last)
                shown->place[k] = next++;
}

spica_status shown_open(const spica_factor *factor, struct shown *shown)
{
    const int64_t n = factor->analysis->pattern.n;
    *shown = (struct shown){0};
    if (!factor->analysis->asked_place && factor->redundancy.terms == 0)
        return SPICA_OK;
    shown->order = allocate_zeroed(3 * n, sizeof *shown->order);
    if (!shown->order)
        return SPICA_ERROR_MEMORY;
    shown->place = shown->order + n;
    TRY(layout_order(&factor->layout, shown->order));
    if (factor->redundancy.terms > 0 || !keeps_asked_order(factor, shown->order))
        place_redundant_last(factor, shown);
    else
        for (int32_t k = 0; k < n; k++)
            shown->place[k] = factor->analysis->asked_place[shown->order[k]];
    return SPICA_OK;
}

void shown_close(struct shown *shown)
{
    free(shown->order);
    *shown = (struct shown){0};
}

spica_status shown_order(const spica_factor *factor, int32_t *order)
{
    struct shown shown;
    spica_status status = shown_open(factor, &shown);
    if (status == SPICA_OK && !shown.place)
        status = layout_order(&factor->layout, order);
    for (int32_t k = 0; status == SPICA_OK && shown.place && k < factor->analysis->pattern.n; k++)
        order[shown.place[k]] = shown.order[k];
    shown_close(&shown);
    return status;
}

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

spica_status shown_pivots(const spica_factor *factor, double *diagonal, double *below)
{
    struct shown shown;
    spica_status status = shown_open(factor, &shown);
    if (status == SPICA_OK)
        status = shown.place ? move_pivots(factor, shown.place, diagonal, below)
                             : layout_pivots(&factor->layout, diagonal, below);
    shown_close(&shown);
    return status;
}
