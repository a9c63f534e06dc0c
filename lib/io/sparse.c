/* Allocates, views and multiplies by a symmetric matrix that is stored as its lower triangle. */
#include "lib/io/sparse.h"

#include "base/memory.h"

spica_status sparse_create(int32_t n, int64_t entries, struct sparse *a)
{
    *a = (struct sparse){
        .n = n,
        .start = allocate_zeroed((int64_t)n + 1, sizeof *a->start),
        .row = allocate(entries, sizeof *a->row),
        .value = allocate(entries, sizeof *a->value),
    };
    if (a->start && a->row && a->value)
        return SPICA_OK;
    sparse_free(a);
    return SPICA_ERROR_MEMORY;
}

void sparse_free(struct sparse *a)
{
    free(a->start);
    free(a->row);
    free(a->value);
    *a = (struct sparse){0};
}

void sparse_count_from(struct sparse *a, int base)
{
    for (int64_t p = 0; p < a->start[a->n]; p++)
        a->row[p] += base;
    for (int32_t j = 0; j <= a->n; j++)
        a->start[j] += base;
    a->base = base;
}

spica_matrix sparse_view(const struct sparse *a)
{
    return (spica_matrix){
        .n = a->n,
        .entries = a->start ? a->start[a->n] - a->base : 0,
        .rows = a->row,
        .columns = a->start,
        .values = a->value,
        .layout = SPICA_CSC,
        .triangle = SPICA_LOWER,
        .base = a->base,
        .index_bits = 32,
        .offset_bits = 64,
    };
}

void sparse_multiply(const struct sparse *a, const double *x, double *y)
{
    for (int32_t j = 0; j < a->n; j++)
        y[j] = 0;
    for (int32_t j = 0; j < a->n; j++) {
        double sum = 0;
        for (int64_t p = a->start[j] - a->base; p < a->start[j + 1] - a->base; p++) {
            const int32_t i = a->row[p] - a->base;
            sum += a->value[p] * x[i];
            if (i != j)
                y[i] += a->value[p] * x[j];
        }
        y[j] += sum;
    }
}
