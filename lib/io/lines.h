/* Reads the lines of a text file, however it was saved: gzipped or not; in ASCII, UTF-8, a code
 * page, UTF-16 or UTF-32; with LF, CRLF or CR after each line, or nothing after the last. It can
 * also load a binary file whole. */
#ifndef SPICA_LIB_IO_LINES_H
#define SPICA_LIB_IO_LINES_H

#include "base/status.h"

#include <stdbool.h>

enum {
    MAX_LINE_BYTES = 64 << 20,
    LINE_PADDING = 8, /* readable bytes after every line; the first is not a digit */
};

/* The characters in [at, end). */
struct text {
    const char *at;
    const char *end;
};

struct lines {
    const char *name;
    int64_t number;   /* of the current line, from 1 */
    struct text line; /* what is left of the current line; `at` is null past the last line */
    int64_t bytes;    /* the length of an uncompressed regular file, or -1 */
    bool is_binary;   /* the file was loaded by lines_read_whole(), and has no lines */

    /* The rest is private. */
    struct gzFile_s *file;
    char *buffer;
    size_t capacity;
    size_t next, filled; /* buffer[next, filled) has not been returned yet */
    int unit;            /* bytes in a code unit */
    bool big_endian;
    bool after_return; /* the last character decoded was CR */
    bool exhausted;
};

/* Opens a file, or standard input for "-", and reads its first block. `path` must outlive `in`.
 * Call lines_close() whatever the result. Until lines_decode() or lines_read_whole(), lines_ahead()
 * gives the first bytes decompressed but not decoded. */
spica_status lines_open(const char *path, struct lines *in);
void lines_close(struct lines *in);

/* Treats the file as text, and detects its encoding. Call it once, before lines_next(). Fails on
 * known formats that cannot be read, such as tar, xz and HDF5. */
spica_status lines_decode(struct lines *in);

/* Treats the file as binary, and reads it to its end. lines_ahead() then gives all of it. */
spica_status lines_read_whole(struct lines *in);

/* The index of the first row and column: 1 in a text file, and 0 in a binary one. */
static inline int first_index(const struct lines *in)
{
    return !in->is_binary;
}

/* The buffered text after the current line. At first that is the whole file, or at least 64 KiB. */
struct text lines_ahead(const struct lines *in);

/* Moves to the next line, or past the last, which lines_ended() then reports. Pointers into earlier
 * text become invalid. Fails on a read error, or on a line too long to buffer (see
 * MAX_LINE_BYTES). */
spica_status lines_next(struct lines *in);

static inline bool lines_ended(const struct lines *in)
{
    return !in->line.at;
}

/* Prefixes this thread's message with "file:number: ", or with "file: " if `number` is 0. */
void locate_message(const struct lines *in, int64_t number);

/* Both evaluate to SPICA_ERROR_INPUT, and set a printf-style message about line `number` or about
 * the current line. */
#define FAIL_ON_LINE(in, number, ...)                                                              \
    (set_message(__VA_ARGS__), locate_message(in, number), SPICA_ERROR_INPUT)
#define FAIL_HERE(in, ...) FAIL_ON_LINE(in, (in)->number, __VA_ARGS__)

#endif
