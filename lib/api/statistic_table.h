/* The one table of statistics. The API, the command line and the manual all read it. */
#ifndef SPICA_LIB_API_STATISTIC_TABLE_H
#define SPICA_LIB_API_STATISTIC_TABLE_H

#include "lib/factor/factor.h"

/* One reading of a statistic. The caller zeroes it, and sets the sources that the statistic's scope
 * needs: none for the system, and one more for each of the later scopes. */
struct query {
    const spica_analysis *analysis;
    const spica_factor *factor;
    struct solve_report solve; /* a copy of the report of the factor's latest solve */

    spica_status status;        /* an error if the statistic has no value */
    double number;              /* the value of an integer or real statistic */
    char text[SPICA_TEXT_SIZE]; /* the value of a text statistic */
};

struct statistic_entry {
    spica_description description;
    void (*read)(struct query *query); /* writes the value, or an error, into the query */
};

/* Returns statistic number `index`, from 0, or null if there is none. The entry is static. */
const struct statistic_entry *statistic_entry(int index);

#endif
