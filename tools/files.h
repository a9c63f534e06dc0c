/* The mistakes in the names of files that would otherwise show only after the work is done. */
#ifndef SPICA_TOOLS_FILES_H
#define SPICA_TOOLS_FILES_H

#include "tools/arguments.h"

#include <stdio.h>

spica_status check_files(const struct arguments *arguments);

/* Where the text report goes: standard output, unless a file is written there. */
FILE *report_stream(const struct arguments *arguments);

#endif
