/* METIS's order at its defaults, for peers that were built without it. */
#ifndef SPICA_BENCH_METIS_ORDER_H
#define SPICA_BENCH_METIS_ORDER_H

#include "lib/io/sparse.h"

/* Sets position[i] to the step, from 0, at which variable i is eliminated. */
void metis_positions(const struct sparse *a, int *position);

#endif
