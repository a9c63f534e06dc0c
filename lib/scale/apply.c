/* Computes S A S, and tests whether a scaling made for earlier values still suits new ones. */
#include "base/threads.h"
#include "lib/scale/scale.h"

#include <math.h>
#include <stdatomic.h>

/* The bounds on the scaled magnitudes within which an old scaling is reused. */
static const double LARGEST_ENTRY = 0x1p6;
static const double SMALLEST_ANCHOR = 0x1p-8;

struct scaling_pass {
    const struct symmetric *a;
    const double *scale;
    double *scaled;
    atomic_bool bounded;
};

static void scale_columns(void *context, int64_t first, int64_t end)
{
    struct scaling_pass *pass = context;
    const struct symmetric a = *pass->a;
    const double *scale = pass->scale;
    double *scaled = pass->scaled;
    bool bounded = true;
    for (int64_t k = first; k < end; k++) {
        const double of_column = scale[a.row[a.start[k]]];
        for (int64_t p = a.start[k]; p < a.start[k + 1]; p++) {
            scaled[p] = a.value[p] * of_column * scale[a.row[p]];
            bounded &= fabs(scaled[p]) <= LARGEST_ENTRY;
        }
    }
    if (!bounded)
        pass->bounded = false;
}

/* Writes S A S to `scaled`. Returns false if an entry is NaN or exceeds LARGEST_ENTRY in
 * magnitude. */
static bool scale_entries(const struct symmetric *a, const double *scale, int threads,
                          double *scaled)
{
    struct scaling_pass pass = {a, scale, scaled, true};
    if (a->n > 0)
        share_out(threads, a->n, (double)a->start[a->n], scale_columns, &pass);
    return pass.bounded;
}

void scaling_apply(const struct symmetric *a, const double *scale, double *scaled)
{
    scale_entries(a, scale, 1, scaled);
}

static bool unanchored_rows_are_empty(const struct symmetric *a, const int64_t *anchor)
{
    for (int32_t k = 0; k < a->n; k++) {
        const bool unanchored = anchor[a->row[a->start[k]]] < 0;
        for (int64_t p = a->start[k]; p < a->start[k + 1]; p++)
            if (a->value[p] != 0 && (unanchored || anchor[a->row[p]] < 0))
                return false;
    }
    return true;
}

bool scaling_serves(const struct symmetric *a, const struct scaling *s, int threads, double *scaled)
{
    if (!scale_entries(a, s->scale, threads, scaled))
        return false;
    bool all_anchored = true;
    for (int32_t i = 0; i < a->n; i++) {
        if (s->anchor[i] < 0)
            all_anchored = false;
        else if (fabs(scaled[s->anchor[i]]) < SMALLEST_ANCHOR)
            return false;
    }
    return all_anchored || unanchored_rows_are_empty(a, s->anchor);
}
