/* Solutions that stay on a device while they are refined. Only b goes there, and only the norms of
 * each residual and the last x come back. The bits are those that the host would get. */
#ifndef SPICA_LIB_SOLVE_RESIDENT_H
#define SPICA_LIB_SOLVE_RESIDENT_H

#include "lib/triangular/inverse.h"

struct resident {
    const spica_factor *factor;
    struct workspace *work;
    struct data b, r, x[2], norms, spare;
    int accepted; /* which x; the other is the trial */
};

/* Whether a factor's solves can do this. The device must hold the values of A as the caller gave
 * them, which it does after a Cholesky factorization without scaling. */
bool can_refine_resident(const spica_factor *factor);

/* Copies the right-hand sides, `vectors->in`. Call resident_close() after a failure too. */
spica_status resident_open(struct resident *resident, const spica_factor *factor,
                           struct workspace *work, const struct vectors *vectors);

/* Sets x = M^-1 b, and writes the norms of each residual. */
spica_status resident_solve(struct resident *resident, struct norms *norms);

/* Makes the trial x + M^-1 r in the vectors that have a bit in `chosen`, and writes the norms of
 * its residuals. No other step may follow unless the trial is accepted. */
spica_status resident_step(struct resident *resident, uint32_t chosen, struct norms *norms);

/* Replaces x by the trial. */
static inline void resident_accept(struct resident *resident)
{
    resident->accepted = !resident->accepted;
}

/* Copies x to `vectors->out`. */
void resident_fetch(struct resident *resident, const struct vectors *vectors);

void resident_close(struct resident *resident);

#endif
