/* The text of --help. */
#ifndef SPICA_CLI_HELP_H
#define SPICA_CLI_HELP_H

#include "cli/arguments.h"

/* Prints the help for one command, or the list of them for NO_COMMAND. */
void print_help(enum command command);

#endif
