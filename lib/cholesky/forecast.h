/* What a Cholesky factorization would do on a cluster, from its real mapping and task flow. */
#ifndef SPICA_LIB_CHOLESKY_FORECAST_H
#define SPICA_LIB_CHOLESKY_FORECAST_H

#include "lib/analyse/analysis.h"

struct cluster_forecast {
    double memory_balance, work_balance; /* the most that a rank has, over an even share */
    double sent, most_sent;              /* bytes: in all, and by one rank */
    double messages;
};

/* A cluster to analyse for, without any MPI. It must outlive the analysis. */
static inline struct cluster imagined_cluster(int ranks)
{
    return (struct cluster){
        .rank = OBSERVER, .size = ranks, .node = {0, 1}, .cores = {0, 1}, .devices = {0, 1}};
}

/* For an analysis that was made for such a cluster. */
spica_status forecast_cluster(const spica_analysis *analysis, struct cluster_forecast *forecast);

#endif
