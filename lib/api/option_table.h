/* The one table of options, which also feeds the command line and the manual. */
#ifndef SPICA_LIB_API_OPTION_TABLE_H
#define SPICA_LIB_API_OPTION_TABLE_H

#include "spica/spica.h"

/* What an option takes. Its `values` list the words first, with a bar after each. */
enum option_type {
    OPTION_WORD,      /* stored as the word's number */
    OPTION_INTEGER,   /* the words, if any, are stored as 0, -1, ..., less 1 if it may be 0 */
    OPTION_REAL,      /* stored as a double; its word, if any, as REAL_AUTO */
    OPTION_SCHEDULER, /* `auto`, or one of the runtime's */
};

struct option_entry {
    spica_description description;
    enum option_type type;
    size_t offset; /* in struct settings */
    double least, most;
};

/* Null past the last. */
const struct option_entry *option_entry(int index);

#endif
