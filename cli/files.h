/* The files that the command line names: checks made before the work starts, and the choice of a
 * stream for the report. */
#ifndef SPICA_CLI_FILES_H
#define SPICA_CLI_FILES_H

#include "cli/arguments.h"

#include <stdio.h>

/* Fails if two inputs share standard input, if two outputs (the JSON report included) go to the
 * same file, or if an output would overwrite an input or plainly cannot be written. It opens
 * nothing. */
spica_status check_files(const struct arguments *arguments);

/* Where the text report goes: standard output, unless a file is written there. */
FILE *report_stream(const struct arguments *arguments);

#endif
