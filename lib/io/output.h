/* A file that appears whole or not at all: it is written under another name, then renamed.
 * Devices, pipes and open descriptors are written in place, and "-" means standard output.
 * A name that ends in ".gz" is compressed. Failures are SPICA_ERROR_RESOURCE. */
#ifndef SPICA_LIB_IO_OUTPUT_H
#define SPICA_LIB_IO_OUTPUT_H

#include "spica/spica.h"

#include <limits.h>
#include <stdbool.h>

struct output {
    const char *name;
    char target[PATH_MAX];    /* the name, with symbolic links followed */
    char temporary[PATH_MAX]; /* empty unless such a file exists; a signal handler may unlink it */
    int descriptor;
    struct gzFile_s *file;
    int error; /* the first errno from writing */
};

/* Whether `path` names what standard output goes to, unless that is the null device. */
bool is_standard_output(const char *path);

/* Whether two paths would be written to one place, which need not exist yet. */
bool is_same_output(const char *one, const char *other);

/* Fails if `path` is plainly not writable, without opening it: a check to make before long work. */
spica_status output_check(const char *path);

/* After success, output_close() must follow. */
spica_status output_open(const char *path, struct output *out);

/* A failure is kept for output_close() to report. */
void output_write(struct output *out, const char *bytes, size_t count);

/* The same, for at most 511 bytes of formatted text. */
void output_print(struct output *out, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Gives the file its name if all was written, and otherwise removes it. */
spica_status output_close(struct output *out);

#endif
