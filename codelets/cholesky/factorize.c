/* The task `factorize` computes the Cholesky factor of a diagonal tile, A(k,k) = L(k,k) L(k,k)^T,
 * and tests its pivots against the diagonal of the original A.
 *
 * Buffers:
 *   R   the entries of A (three buffers; see inputs.h)
 *   RW  the square tile A(k,k), whose lower triangle becomes L(k,k) */
#include "codelets/cholesky/tasks.h"

#include "base/pivots.h"
#include "codelets/extended.h"

enum { TILE = ENTRY_BUFFERS };

struct arguments {
    int32_t column;
    int64_t first_entry; /* see access_entry_slice() */
    struct pivot_limits limits;
    struct sum *sum; /* the tile's extended sums, to be rounded first; or null */
};

static bool factorize_against(const struct call *call, struct front_entries entries,
                              const struct tile *a, int32_t column, struct pivot_limits limits)
{
    int32_t done = call->kernels->factorize(a, call->negligible, call->scratch);
    bool suspect = false;
    for (int32_t j = 0; j < done; j++) {
        const real root = tile_column(a, j)[j], entry = entries.value[entries.start[column + j]];
        suspect |= pivot_is_suspect(root * root, entry, limits.graded);
        if (root * root < limits.tolerance * entry)
            done = j;
    }
    if (suspect)
        job_note_suspect(call->job);
    if (done < a->columns)
        job_fail_at(call->job, SPICA_ERROR_NOT_DEFINITE, column + done);
    return done == a->columns;
}

bool factorize_checked(const struct call *call, const struct tile *a, int32_t column,
                       struct pivot_limits limits)
{
    return factorize_against(call, entries_in(call), a, column, limits);
}

static void factorize_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    if (finish_sum(call, arguments->sum, &call->buffer[TILE]))
        factorize_against(call, entry_slice_in(call, arguments->first_entry), &call->buffer[TILE],
                          arguments->column, arguments->limits);
}

static void factorize_device(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    device_factorize(
        call->device, &call->buffer[TILE], arguments->column,
        (struct pivot_test){entry_slice_in(call, arguments->first_entry), arguments->limits});
}

static const struct codelet codelet = {.type = TASK_FACTORIZE,
                                       .argument_bytes = sizeof(struct arguments),
                                       .cpu = factorize_cpu,
                                       .device = factorize_device,
                                       .tests_pivots = true};

void submit_factorize(struct task_attributes attributes, struct inputs *inputs, struct data *values,
                      int32_t column, struct pivot_limits limits, struct data *kk)
{
    const double n = kk->tile.columns;
    task_declare(attributes, &codelet, (struct work){trapezoid_flops(n, n), n * n, n});
    const int64_t first = access_entry_slice(attributes.job, inputs, values);
    task_access(attributes.job, kk, READ_WRITE);
    task_submit(attributes.job, &(struct arguments){column, first, limits, kk->attachment});
}
