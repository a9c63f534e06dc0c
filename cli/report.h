/* What a command prints when it has done its work: a few lines of text or, with --json, one
 * object. */
#ifndef SPICA_CLI_REPORT_H
#define SPICA_CLI_REPORT_H

#include "cli/arguments.h"
#include "lib/cholesky/forecast.h"

/* One MPI rank's memory, in MB: what its part of L and D takes, and its peak resident size. */
struct rank_memory {
    double held, peak;
};

/* What spica solve measures for itself, beside the library's statistics. Times are in seconds. */
struct measures {
    double first_factor_s;
    double factor_s; /* the least over the repeats, as is solve_s */
    double solve_s;
    int32_t right_hand_sides;
    double serial_task_s; /* with --profile: the time in tasks on one thread */
    char solution_digest[SPICA_TEXT_SIZE];
    char factor_digest[SPICA_TEXT_SIZE]; /* with --digest */
    struct rank_memory *by_rank;         /* one item for each rank */
};

/* This process's peak resident size, in MB. */
double peak_mb(void);

/* The report of spica info. */
void report_system(const struct arguments *arguments);

/* Parts of that report, for spica selftest: the system's statistics as members of an open JSON
 * object or as lines of text, and one more line of that form. */
void json_system(void);
void print_system(void);
void print_fact(const char *name, const char *text);

/* The report of spica analyse. `forecast` is the prediction for --ranks, or null. */
void report_analysis(const struct arguments *arguments, const spica_analysis *analysis,
                     const struct cluster_forecast *forecast);

/* The report of spica solve. The factor must have done a solve. */
void report_solve(const struct arguments *arguments, const spica_factor *factor,
                  const struct measures *measures);

/* Prints this thread's message on standard error and, if asked, as JSON too, unless the command
 * has printed an object that holds it. */
void report_failure(const struct arguments *arguments, spica_status status);

#endif
