/* Helpers that the tasks of LDL^T share with their driver: pivot rules, the cost of delays, and
 * access to a step's window. */
#include "codelets/ldlt/tasks.h"

#include "base/cost.h"
#include "base/status.h"

enum selection selection_for(enum pivoting method, bool has_rows_below)
{
    static const enum selection selections[] = {
        [PIVOTING_APTP] = SELECT_ON_ALL,
        [PIVOTING_TPP] = SELECT_ON_ALL,
        [PIVOTING_STRICT] = SELECT_ON_BOUNDS,
        [PIVOTING_RELAXED] = SELECT_ON_SAMPLES,
        [PIVOTING_RESTRICTED] = SELECT_ON_DIAGONAL,
        [PIVOTING_STATIC] = SELECT_ON_DIAGONAL,
    };
    return has_rows_below ? selections[method] : SELECT_ON_ALL;
}

/* A column may become a zero pivot only if all its rows are seen, bounded or checked later. */
struct pivot_rule rule_for(const struct pivoting_context *context, enum selection selection,
                           bool is_last, bool checked)
{
    const bool perturbs = context->method == PIVOTING_STATIC;
    struct pivot_rule rule = context->rule;
    rule.zeros = !perturbs && (selection == SELECT_ON_ALL || selection == SELECT_ON_BOUNDS ||
                               (selection == SELECT_ON_SAMPLES && checked));
    rule.resort = perturbs ? RESORT_PERTURB : is_last ? RESORT_ZERO : RESORT_DELAY;
    return rule;
}

spica_status check_delays(const struct pivoting_context *context)
{
    return context->excess > context->tolerated ? FAIL(STATUS_RETRY, "too many pivots were delayed")
                                                : SPICA_OK;
}

int64_t charge_delays(struct job *job, struct pivoting_context *context, const struct node *node,
                      int32_t received)
{
    const double added = elimination_cost(node->rows + received, node->columns + received) -
                         elimination_cost(node->rows, node->columns);
    const int64_t cost = (int64_t)fmin(added, 0x1p52);
    context->excess += cost;
    if (check_delays(context) < 0)
        job_fail(job, STATUS_RETRY);
    return cost;
}

/* The window's block columns end with the same blocks of rows as the step's, so tiles are matched
 * from the bottom. The step's diagonal tile takes all that remain at the top. */
int32_t access_window(struct job *job, const struct step *step, int32_t i)
{
    const struct tiles columns[] = {step->from.leftover, step->from.fresh};
    int32_t count = 0;
    for (int c = 0; c < 2; c++) {
        const int32_t last = columns[c].count - step->tiles.count + i;
        for (int32_t t = i == 0 ? 0 : last; columns[c].count > 0 && t <= last; t++, count++)
            task_access(job, &columns[c].data[t], READ);
    }
    return count;
}

void gather_columns(const struct tile *from, int32_t count, const int32_t *permutation,
                    struct range columns, const struct tile *to)
{
    for (int32_t k = columns.first; k < columns.end; k++) {
        const int32_t j = to->first_column + permutation[k];
        const struct tile *tile = j >= from[count - 1].first_column ? &from[count - 1] : from;
        memcpy(tile_column(to, k), tile_column(tile, j - tile->first_column),
               to->rows * sizeof *to->a);
    }
}
