/* Splits A's values into A11 and the border A21, and scales the border (see border.h). */
#include "lib/factor/border.h"

#include "base/memory.h"
#include "lib/matrix/vectors.h"

#include <limits.h>
#include <math.h>

/* The largest entry of each scaled row of A21 is about 2^-OUT_OF_SIGHT times that of A11. */
enum { OUT_OF_SIGHT = 100 };

spica_status border_cut(struct border *border, const spica_analysis *analysis, const double *values)
{
    if (!border->interior)
        border->interior = allocate(pattern_slots(&analysis->pattern), sizeof *border->interior);
    if (!border->exponent)
        border->exponent = allocate(analysis->schur.count, sizeof *border->exponent);
    if (!border->interior || !border->exponent)
        return SPICA_ERROR_MEMORY;
    schur_cut_values(&analysis->schur, &analysis->pattern, values, border->interior);
    return SPICA_OK;
}

void border_free(struct border *border)
{
    free(border->interior);
    free(border->exponent);
    *border = (struct border){0};
}

/* The first slot of A21 in column k, which must be one of A11's. Those slots end the column. */
static int64_t border_of(const spica_analysis *analysis, int32_t k)
{
    int64_t slot = analysis->pattern.start[k + 1];
    while (analysis->schur.holds[analysis->pattern.variable[slot - 1]])
        slot--;
    return slot;
}

void border_attach(const struct border *border, const spica_analysis *analysis,
                   const double *values, const double *scale, double *scaled)
{
    const struct pattern *pattern = &analysis->pattern;
    const int32_t m = analysis->schur.count, interior = pattern->n - m;
    const double largest = largest_magnitude(scaled, pattern_slots(pattern));
    const int target = (largest > 0 && isfinite(largest) ? ilogb(largest) : 0) - OUT_OF_SIGHT;
    for (int32_t j = 0; j < m; j++)
        border->exponent[j] = SHRT_MAX;
    /* The first pass finds each row's exponent, and the second writes the entries. The column's
     * scale factor is split into a mantissa and an exponent, so that no partial product
     * overflows. */
    for (int attaches = 0; attaches < 2; attaches++) {
        for (int32_t k = 0; k < interior; k++) {
            int shift;
            const double mantissa = frexp(scale ? scale[pattern->order[k]] : 1, &shift) * 2;
            for (int64_t slot = border_of(analysis, k); slot < pattern->start[k + 1]; slot++) {
                int *exponent =
                    &border->exponent[pattern->position[pattern->variable[slot]] - interior];
                if (attaches)
                    scaled[slot] = ldexp(values[slot], *exponent + shift - 1) * mantissa;
                else if (values[slot] != 0)
                    *exponent = min32(*exponent, target - ilogb(values[slot]) - shift);
            }
        }
    }
}
