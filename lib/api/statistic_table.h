/* The one table of statistics, which also feeds the command line and the manual. */
#ifndef SPICA_LIB_API_STATISTIC_TABLE_H
#define SPICA_LIB_API_STATISTIC_TABLE_H

#include "lib/factor/factor.h"

/* What a statistic is read from, as far as its scope needs, and what it is read into. */
struct query {
    const spica_analysis *analysis;
    const spica_factor *factor;
    struct solve_report solve;

    spica_status status;
    double number;
    char text[SPICA_TEXT_SIZE];
};

struct statistic_entry {
    spica_description description;
    void (*read)(struct query *query);
};

/* Null past the last. */
const struct statistic_entry *statistic_entry(int index);

#endif
