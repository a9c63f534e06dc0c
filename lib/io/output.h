/* Writes a file so that it appears whole or not at all: under a temporary name, and then renamed.
 * Devices, pipes and open descriptors are written in place, and "-" means standard output. A file
 * whose name ends in ".gz" is compressed. Failures are SPICA_ERROR_RESOURCE. */
#ifndef SPICA_LIB_IO_OUTPUT_H
#define SPICA_LIB_IO_OUTPUT_H

#include "spica/spica.h"

#include <limits.h>
#include <stdbool.h>

struct output {
    const char *name;
    char target[PATH_MAX];    /* the name, with symbolic links followed */
    char temporary[PATH_MAX]; /* the temporary file, or ""; a signal handler may unlink it */
    int descriptor;
    struct gzFile_s *file;
    int error; /* the first errno from writing */
};

/* Whether `path` is "-", or names the file that standard output goes to, other than /dev/null. */
bool is_standard_output(const char *path);

/* Whether two paths would be written to one place, which need not exist yet. */
bool is_same_output(const char *one, const char *other);

/* Fails if `path` is plainly not writable, without opening it: a check to make before long work. */
spica_status output_check(const char *path);

/* Opens `path` for writing; the string must outlive `out`. After success, output_close() must
 * follow. A failure leaves nothing to close or remove. */
spica_status output_open(const char *path, struct output *out);

/* Writes `count` bytes. A failure is recorded for output_close() to report, and later writes do
 * nothing. */
void output_write(struct output *out, const char *bytes, size_t count);

/* As output_write(), for printf-style text, which is cut at 511 bytes. */
void output_print(struct output *out, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Closes the output, and reports the first failure, if any. A temporary file is renamed to the
 * target if all was written. Otherwise it is removed, and the target stays as it was. */
spica_status output_close(struct output *out);

#endif
