/* The mistakes in the names of files that would otherwise show only after the work is done. */
#ifndef SPICA_CLI_FILES_H
#define SPICA_CLI_FILES_H

#include "cli/arguments.h"

#include <stdio.h>

spica_status check_files(const struct arguments *arguments);

/* Where the text report goes: standard output, unless a file is written there. */
FILE *report_stream(const struct arguments *arguments);

#endif
