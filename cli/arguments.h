/* The parsed command line of the spica command, and the tables of its commands and flags. A flag is
 * an option of the command itself, such as --rhs; the solver's options come from the library. */
#ifndef SPICA_CLI_ARGUMENTS_H
#define SPICA_CLI_ARGUMENTS_H

#include "lib/io/read.h"

#include <stdbool.h>

enum command { NO_COMMAND, SOLVE, ANALYSE, GENERATE, CALIBRATE, SELFTEST, INFO, COMMANDS };

/* The strings point into argv. */
struct arguments {
    enum command command;
    const char *operand[2]; /* MATRIX or, for generate, KIND and SIZE */
    const char *rhs;        /* this and the next four are paths, or null if not given */
    const char *output;
    const char *null_space;
    const char *trace;
    const char *svg;
    int64_t repeat;          /* how many times to factor and solve */
    int64_t ranks;           /* the MPI ranks that analyse predicts for, or 0 */
    struct cluster *cluster; /* with --mpi, all ranks once MPI has started; otherwise null */
    enum triangle triangle;
    bool json, mpi, digest, profile, help, version;
    spica_options *options; /* the solver's; null for generate and info */
};

/* Fills `arguments` from main()'s. Even after a failure `json` and `mpi` are valid, so that it can
 * be reported in the right way, and the caller frees `options`. If `help` or `version` is set, the
 * options and operands have not been parsed. */
spica_status parse_arguments(int argc, char **argv, struct arguments *arguments);

/* Reads a whole number from 1 up. `what` names it in the message. */
spica_status parse_count(const char *what, const char *text, int64_t *count);

struct command_description {
    const char *name;
    const char *usage; /* what follows the name in the usage line */
    const char *help;
    int operands; /* how many it requires */
};

extern const struct command_description commands[COMMANDS];

/* The flags, as indices into `flags`. FLAGS is their number. */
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
    const char *value;      /* how the help shows its value; null if it takes none */
    bool applies[COMMANDS]; /* whether each command accepts it */
    const char *help;
};

extern const struct flag_description flags[FLAGS];

#endif
