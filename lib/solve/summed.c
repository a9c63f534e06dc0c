/* Solves for distributed right-hand sides. Rank 0 adds up the ranks' parts of b and broadcasts the
 * sum, all ranks solve with it, and each copies out its own rows of x. */
#include "lib/solve/summed.h"

#include "base/memory.h"
#include "base/status.h"

#include <inttypes.h>

/* The shape of a rank's part of b, which it announces to all ranks. */
struct offer {
    int64_t rows; /* negative if its b is null */
    int64_t has_list;
};

struct summing {
    struct cluster *cluster;
    const struct pattern *pattern;
    struct own_rows rows;
    const struct columns *columns;
    double *whole; /* n by columns->count: the sum of the ranks' b, and then x */

    /* On rank 0, buffers for any rank's list of variables and for one column of its b. */
    int32_t *list;
    double *column;
};

static spica_status check_rows(const struct pattern *pattern, struct own_rows rows)
{
    for (int64_t k = 0; rows.variable && k < rows.count; k++)
        if (rows.variable[k] < pattern->base || rows.variable[k] >= pattern->n + pattern->base)
            return FAIL(SPICA_ERROR_INPUT,
                        "item %" PRId64 " of the rows is %d, which is out of range",
                        k + pattern->base, rows.variable[k]);
    return SPICA_OK;
}

/* Sends one rank's b to rank 0, a column at a time, and adds it to `whole` there. Only those two
 * ranks call it. */
static void add_rank(const struct summing *sum, int rank, struct offer offer)
{
    const struct columns *columns = sum->columns;
    const int64_t n = sum->pattern->n;
    if (offer.has_list)
        cluster_hand_in(sum->cluster, rank, sum->rows.variable, sum->list,
                        offer.rows * sizeof *sum->list);
    for (int64_t c = 0; c < columns->count; c++) {
        cluster_hand_in(sum->cluster, rank, columns->b ? columns->b + c * columns->ldb : NULL,
                        sum->column, offer.rows * sizeof *sum->column);
        for (int64_t k = 0; cluster_rank(sum->cluster) == 0 && k < offer.rows; k++)
            sum->whole[c * n + (offer.has_list ? sum->list[k] - sum->pattern->base : k)] +=
                sum->column[k];
    }
}

/* Allocates the buffers, which the caller frees after a failure too, and leaves the sum of all
 * ranks' b in `whole` on every rank. */
static spica_status add_offers(struct summing *sum, const struct offer *offer)
{
    const int rank = cluster_rank(sum->cluster), ranks = cluster_size(sum->cluster);
    const int64_t size = sum->pattern->n * sum->columns->count;
    int64_t most = -1;
    for (int r = 0; r < ranks; r++)
        most = max64(most, offer[r].rows);
    if (most < 0 && size > 0)
        return FAIL(SPICA_ERROR_ARGUMENT, "b is null on all ranks");
    most = rank == 0 ? max64(0, most) : 0;
    sum->whole = allocate(size, sizeof *sum->whole);
    sum->list = allocate(most, sizeof *sum->list);
    sum->column = allocate(most, sizeof *sum->column);
    if (!sum->whole || !sum->list || !sum->column)
        return SPICA_ERROR_MEMORY;
    TRY(cluster_agree(sum->cluster, SPICA_OK));
    for (int64_t k = 0; rank == 0 && k < size; k++)
        sum->whole[k] = -0.0; /* -0 + v is v for every v, even a zero of either sign */
    for (int r = 0; r < ranks; r++)
        if (offer[r].rows > 0 && (rank == 0 || rank == r))
            add_rank(sum, r, offer[r]);
    return cluster_broadcast(sum->cluster, sum->whole, size * sizeof *sum->whole);
}

static void take_own_rows(const struct summing *sum)
{
    const struct columns *columns = sum->columns;
    const int32_t *variable = sum->rows.variable;
    for (int64_t c = 0; columns->x && c < columns->count; c++)
        for (int64_t k = 0; k < sum->rows.count; k++)
            columns->x[c * columns->ldx + k] =
                sum->whole[c * sum->pattern->n + (variable ? variable[k] - sum->pattern->base : k)];
}

spica_status solve_summed(const spica_factor *factor, struct operation operation,
                          struct own_rows rows, const struct columns *columns)
{
    const struct pattern *pattern = &factor->analysis->pattern;
    struct summing sum = {
        .cluster = factor->settings.cluster, .pattern = pattern, .rows = rows, .columns = columns};
    TRY(check_rows(pattern, rows));
    if (pattern->n > 0 && columns->count > INT64_MAX / pattern->n)
        return FAIL(SPICA_ERROR_MEMORY, "out of memory: there are too many right-hand sides");
    const struct offer own = {columns->b ? rows.count : -1, rows.variable != NULL};
    void *offers;
    TRY(cluster_collect(sum.cluster, &own, sizeof own, &offers));
    spica_status status = add_offers(&sum, offers);
    const struct columns whole = {columns->count, sum.whole, pattern->n, sum.whole, pattern->n};
    if (status == SPICA_OK)
        status = solve_columns(factor, operation, &whole);
    if (has_solution(status))
        take_own_rows(&sum);
    free(offers);
    free(sum.whole);
    free(sum.list);
    free(sum.column);
    return status;
}
