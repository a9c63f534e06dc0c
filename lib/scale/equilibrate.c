/* Computes a diagonal S such that each row of S A S has an infinity norm near 1, by repeating
 *
 *     s(i) = s(i) / sqrt(max over j of |s(i) a(i,j) s(j)|)    for all i at once.
 *
 * This is the iteration of Ruiz, "A scaling algorithm to equilibrate both rows and columns norms in
 * matrices" (2001). Here it works on integer exponents, so the factors are powers of two and
 * nothing overflows. */
#include "lib/scale/equilibrate.h"

#include "base/memory.h"
#include "lib/scale/logarithm.h"

/* A record packs a scaled entry into one integer. The high bits hold its size, which is log2 of its
 * magnitude rounded up, and the low bits its position in A. One maximum then finds both without a
 * branch. */
enum { POSITION_BITS = 48 };
static const int64_t POSITIONS = INT64_C(1) << POSITION_BITS;
static const int64_t NO_RECORD = INT64_MIN;

/* Sets largest[i] to the greatest record in row i of the scaled matrix, or to NO_RECORD if the row
 * is empty. */
static void find_largest(const struct symmetric *a, const int32_t *exponent, int64_t *largest)
{
    for (int32_t i = 0; i < a->n; i++)
        largest[i] = NO_RECORD;
    for (int32_t k = 0; k < a->n; k++) {
        const int32_t j = a->row[a->start[k]];
        const int64_t end = a->start[k + 1];
        int64_t of_column = largest[j];
        for (int64_t p = a->start[k]; p < end; p++) {
            if (a->value[p] == 0)
                continue;
            const int32_t i = a->row[p];
            const int32_t size = ceiling_log2(a->value[p]) + exponent[i] + exponent[j];
            const int64_t record = size * POSITIONS + p;
            largest[i] = max64(largest[i], record);
            of_column = max64(of_column, record);
        }
        largest[j] = of_column;
    }
}

/* One step of the iteration. Returns whether any factor changed. None does once the largest entry
 * of each row is in (1/4, 2]. */
static bool divide_by_roots(int32_t n, const int64_t *largest, int32_t *exponent)
{
    bool changed = false;
    for (int32_t i = 0; i < n; i++) {
        const int64_t size = largest[i] >> POSITION_BITS;
        const int32_t next = largest[i] == NO_RECORD ? 0 : bounded_exponent(exponent[i] - size / 2);
        changed |= next != exponent[i];
        exponent[i] = next;
    }
    return changed;
}

/* After the first pass no entry exceeds 2, and each later pass about halves the number of bits by
 * which a row's largest entry falls short of 1. The anchors serve as workspace for the records. */
void equilibrate_from(const struct symmetric *a, int32_t *exponent, const struct scaling *s)
{
    int64_t *largest = s->anchor;
    do
        find_largest(a, exponent, largest);
    while (divide_by_roots(a->n, largest, exponent));
    for (int32_t i = 0; i < a->n; i++) {
        s->scale[i] = power_of_two(exponent[i]);
        s->anchor[i] = largest[i] == NO_RECORD ? -1 : largest[i] & (POSITIONS - 1);
    }
}

spica_status scale_by_equilibration(const struct symmetric *a, const struct scaling *s)
{
    int32_t *exponent = allocate_zeroed(a->n, sizeof(int32_t));
    if (!exponent)
        return SPICA_ERROR_MEMORY;
    equilibrate_from(a, exponent, s);
    free(exponent);
    return SPICA_OK;
}
