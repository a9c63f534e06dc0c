/* Running the command that SPICA_COMMAND names, as a user does. */
#ifndef SPICA_TESTS_CLI_RUN_H
#define SPICA_TESTS_CLI_RUN_H

#include "tests/lib/io/scratch.h"

#include <sys/types.h>

/* Starts a line of shell in which $S is the command. Standard output goes to the file "out", and
 * standard error to `errors` or, if that is negative, to the file "err". */
pid_t start(const char *line, int errors);

/* Waits, and returns the exit status, or minus the signal that ended the process. */
int finish(pid_t child);

/* Runs a line, and checks its exit status. */
void run(const char *line, int expected);

void assert_file_has(const char *name, const char *text);

#endif
