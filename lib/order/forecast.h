/* The predictions behind ORDERING_AUTO. They use fixed constants and exactly rounded arithmetic,
 * so the choice is the same on every machine. */
#ifndef SPICA_LIB_ORDER_FORECAST_H
#define SPICA_LIB_ORDER_FORECAST_H

#include "lib/order/weighted.h"

#include <stdbool.h>

/* Whether the factorization is predicted to take less time in order a than in order b. */
bool factors_faster(const struct elimination *a, const struct elimination *b);

/* Whether SCOTCH is likely to save more factorization time than it takes, on a graph for which a
 * cheap ordering gives these flops and entries of L. */
bool dissection_pays(const struct graph *graph, double flops, int64_t entries);

/* Whether order_by_levels() is likely to beat minimum degree. `forecast` is the result of
 * forecast_mesh_flops(). */
bool levels_pay(const struct graph *graph, double forecast);

/* Sets `*flops` to a low estimate of the flops under minimum degree if the graph looks like a mesh,
 * and otherwise to 0. It costs at most one breadth-first search, and fails only for lack of
 * memory. */
spica_status forecast_mesh_flops(const struct weighted_graph *graph, double *flops);

/* Whether a dissection needs so few flops, under 1/20 of the forecast, that the graph is probably
 * not the mesh it was taken for. */
bool belies_forecast(const struct elimination *dissection, double forecast);

#endif
