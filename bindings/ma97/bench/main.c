/* Times Ipopt on the problem of heating.h, with one linear solver. */
#include "heating.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { MOST_POINTS = 50000000, MOST_WORDS = 64 };

static double seconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Parses a whole number from 1 to `most`, and returns 0 for any other text. */
static int count_in(const char *text, int most)
{
    char *end;
    const long number = strtol(text, &end, 10);
    return *end || number < 1 || number > most ? 0 : (int)number;
}

int main(int argc, char **argv)
{
    struct heating problem = {0};
    if (argc >= 4 && argc % 2 == 0 && argc <= MOST_WORDS)
        problem = (struct heating){.dimensions = count_in(argv[2], 3),
                                   .side = count_in(argv[3], MOST_POINTS)};
    if (problem.dimensions < 2 || !problem.side ||
        pow(problem.side, problem.dimensions) > MOST_POINTS) {
        fputs("Usage: bench_ipopt mumps|ma97 2|3 SIDE [IPOPT_OPTION VALUE ...]\n", stderr);
        return 2;
    }
    const char *options[MOST_WORDS + 3] = {"print_level",   "0",    "sb", "yes",
                                           "linear_solver", argv[1]};
    for (int k = 4; k < argc; k++)
        options[k + 2] = argv[k];

    const double start = seconds(CLOCK_MONOTONIC);
    const struct outcome outcome = heating_solve(&problem, options);
    const double total = seconds(CLOCK_MONOTONIC) - start;
    if (!outcome.solved) {
        fputs("Ipopt found no optimum; add \"print_level 5\" to see why\n", stderr);
        return 1;
    }
    printf("solver=%s variables=%d iterations=%d objective=%.12g path=%016" PRIx64
           " total_s=%.2f cpu_s=%.2f\n",
           argv[1], outcome.variables, outcome.iterations, outcome.objective, outcome.path, total,
           seconds(CLOCK_PROCESS_CPUTIME_ID));
    return 0;
}
