/* The one table of options. The API, the command line and the manual all read it. */
#ifndef SPICA_LIB_API_OPTION_TABLE_H
#define SPICA_LIB_API_OPTION_TABLE_H

#include "spica/spica.h"

/* What an option accepts, and how struct settings stores it: as a double if it is real, and
 * otherwise as an int. The `values` of its description list its words first, separated by bars, and
 * then any placeholder for a number or a name, as in "auto|off|N". */
enum option_type {
    OPTION_WORD,      /* one of the words, stored as its index */
    OPTION_INTEGER,   /* a number, or a word stored as 0, -1, ... (from -1 if 0 is in range) */
    OPTION_REAL,      /* a number, or a word stored as REAL_AUTO */
    OPTION_SCHEDULER, /* `auto`, stored as 0, or runtime_scheduler(i), stored as i + 1 */
};

struct option_entry {
    spica_description description;
    enum option_type type;
    size_t offset;      /* of the option's field in struct settings, in bytes */
    double least, most; /* the range of a number, with both ends included */
};

/* Returns option number `index`, from 0, or null if there is none. The entry is static. */
const struct option_entry *option_entry(int index);

#endif
