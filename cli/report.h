/* What a command prints when it has done its work: a few lines to read, or JSON. */
#ifndef SPICA_CLI_REPORT_H
#define SPICA_CLI_REPORT_H

#include "cli/arguments.h"
#include "lib/cholesky/forecast.h"

/* In MB. */
struct rank_memory {
    double held, peak;
};

/* What the command measures for itself. */
struct measures {
    double first_factor_s;
    double factor_s;
    double solve_s;
    int32_t right_hand_sides;
    double serial_task_s; /* with --profile */
    char solution_digest[SPICA_TEXT_SIZE];
    char factor_digest[SPICA_TEXT_SIZE]; /* with --digest */
    struct rank_memory *by_rank;
};

/* This process's peak resident size. */
double peak_mb(void);

void report_system(const struct arguments *arguments);

/* The forecast may be null. */
void report_analysis(const struct arguments *arguments, const spica_analysis *analysis,
                     const struct cluster_forecast *forecast);
void report_solve(const struct arguments *arguments, const spica_factor *factor,
                  const struct measures *measures);

/* Prints this thread's message on standard error and, if asked, as JSON too. */
void report_failure(const struct arguments *arguments, spica_status status);

#endif
