/* Ruiz's iteration, which divides each row and column by the root of its largest entry. It works
 * on exponents, so nothing overflows. */
#include "lib/scale/equilibrate.h"

#include "base/memory.h"
#include "lib/scale/logarithm.h"

/* Anchors each row at its largest scaled entry, which is at most 2^largest[i]. */
static void find_largest(const struct symmetric *a, const int32_t *exponent, int32_t *largest,
                         int64_t *anchor)
{
    for (int32_t i = 0; i < a->n; i++) {
        largest[i] = INT32_MIN;
        anchor[i] = -1;
    }
    for (int32_t k = 0; k < a->n; k++) {
        const int32_t j = a->row[a->start[k]];
        for (int64_t p = a->start[k]; p < a->start[k + 1]; p++) {
            if (a->value[p] == 0)
                continue;
            const int32_t i = a->row[p];
            const int32_t size = ceiling_log2(a->value[p]) + exponent[i] + exponent[j];
            if (size > largest[i]) {
                largest[i] = size;
                anchor[i] = p;
            }
            if (size > largest[j]) {
                largest[j] = size;
                anchor[j] = p;
            }
        }
    }
}

/* Returns whether any factor changed. None does once the largest entries are in (1/4, 2]. */
static bool divide_by_roots(int32_t n, const int32_t *largest, int32_t *exponent)
{
    bool changed = false;
    for (int32_t i = 0; i < n; i++) {
        const int32_t next =
            largest[i] == INT32_MIN ? 0 : bounded_exponent(exponent[i] - largest[i] / 2);
        changed |= next != exponent[i];
        exponent[i] = next;
    }
    return changed;
}

/* After the first pass no entry exceeds 2, and each later pass halves what a row lacks in bits. */
spica_status equilibrate_from(const struct symmetric *a, int32_t *exponent, const struct scaling *s)
{
    int32_t *largest = allocate(a->n, sizeof(int32_t));
    if (!largest)
        return SPICA_ERROR_MEMORY;
    do
        find_largest(a, exponent, largest, s->anchor);
    while (divide_by_roots(a->n, largest, exponent));
    for (int32_t i = 0; i < a->n; i++)
        s->scale[i] = power_of_two(exponent[i]);
    free(largest);
    return SPICA_OK;
}

spica_status scale_by_equilibration(const struct symmetric *a, const struct scaling *s)
{
    int32_t *exponent = allocate_zeroed(a->n, sizeof(int32_t));
    const spica_status status = exponent ? equilibrate_from(a, exponent, s) : SPICA_ERROR_MEMORY;
    free(exponent);
    return status;
}
