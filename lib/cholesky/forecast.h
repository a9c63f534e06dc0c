/* Predicts the load balance and the communication of a Cholesky factorization on a cluster, from
 * the mapping and the task flow that a real run would use. */
#ifndef SPICA_LIB_CHOLESKY_FORECAST_H
#define SPICA_LIB_CHOLESKY_FORECAST_H

#include "lib/analyse/analysis.h"

struct cluster_forecast {
    /* The most entries of L, and the most flops, of any rank, divided by the mean over the
     * ranks. */
    double memory_balance, work_balance;
    double sent, most_sent; /* the bytes sent by all ranks, and the most by any one */
    double messages;        /* sent by all ranks */
};

/* A cluster of `ranks` ranks to make an analysis for, without MPI. It must outlive the analysis. */
static inline struct cluster imagined_cluster(int ranks)
{
    return (struct cluster){
        .rank = OBSERVER, .size = ranks, .node = {0, 1}, .cores = {0, 1}, .devices = {0, 1}};
}

/* Fills in the forecast for an analysis that was made on an imagined_cluster(). It does no
 * arithmetic on a matrix, and allocates no L. After a failure the forecast is meaningless. */
spica_status forecast_cluster(const spica_analysis *analysis, struct cluster_forecast *forecast);

#endif
