/* The command line, taken apart. */
#ifndef SPICA_CLI_ARGUMENTS_H
#define SPICA_CLI_ARGUMENTS_H

#include "lib/io/read.h"

#include <stdbool.h>

enum command { NO_COMMAND, SOLVE, ANALYSE, GENERATE, CALIBRATE, INFO, COMMANDS };

struct arguments {
    enum command command;
    const char *operand[2];
    const char *rhs;        /* or null */
    const char *output;     /* or null */
    const char *null_space; /* or null */
    const char *trace;      /* or null */
    const char *svg;        /* or null */
    int64_t repeat;
    int64_t ranks;           /* to predict for, or 0 */
    struct cluster *cluster; /* with --mpi, once it is joined */
    enum triangle triangle;
    bool json, mpi, digest, profile, help, version;
    spica_options *options; /* the solver's, for solve, analyse and calibrate */
};

/* Whatever the result, `json` and `mpi` are right and `options` must be freed. */
spica_status parse_arguments(int argc, char **argv, struct arguments *arguments);

/* Reads a whole number from 1 up. `what` names it in the message. */
spica_status parse_count(const char *what, const char *text, int64_t *count);

struct command_description {
    const char *name;
    const char *usage;
    const char *help;
    int operands;
};

extern const struct command_description commands[COMMANDS];

/* The options that belong to the command, as against the solver. */
enum flag {
    RHS,
    OUTPUT,
    NULL_SPACE,
    TRIANGLE,
    REPEAT,
    JSON,
    DIGEST,
    TRACE,
    MPI,
    RANKS,
    SVG,
    FLAGS
};

struct flag_description {
    const char *name;
    const char *value; /* null if it takes none */
    bool applies[COMMANDS];
    const char *help;
};

extern const struct flag_description flags[FLAGS];

#endif
