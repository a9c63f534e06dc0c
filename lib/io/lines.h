/* The lines of a text file, however it was saved: gzipped or not; in ASCII, UTF-8, a code page,
 * UTF-16 or UTF-32; with LF, CRLF or CR after each line, or nothing after the last. */
#ifndef SPICA_LIB_IO_LINES_H
#define SPICA_LIB_IO_LINES_H

#include "base/status.h"

#include <stdbool.h>

enum {
    MAX_LINE_BYTES = 64 << 20,
    LINE_PADDING = 8, /* so many bytes past a line may be read; the first is not a digit */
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
    bool is_binary;   /* the file has been taken whole, and has no lines */

    /* The rest is private. */
    struct gzFile_s *file;
    char *buffer;
    size_t capacity;
    size_t next, filled; /* the lines not yet given out */
    int unit;            /* bytes in a code unit */
    bool big_endian;
    bool after_return; /* the last character decoded was CR */
    bool exhausted;
};

/* Opens a file, or standard input for "-". Call lines_close() whatever the result. Until one of the
 * next two calls, lines_ahead() gives its first bytes as they are. */
spica_status lines_open(const char *path, struct lines *in);
void lines_close(struct lines *in);

/* Takes the file for text. */
spica_status lines_decode(struct lines *in);

/* Takes it for binary, and reads it to its end. lines_ahead() then gives all of it. */
spica_status lines_read_whole(struct lines *in);

/* The number of the first row and column: text counts from 1, and binary files from 0. */
static inline int first_index(const struct lines *in)
{
    return !in->is_binary;
}

/* The text after the current line, as far as it has been read: at first, 64 KiB or more. */
struct text lines_ahead(const struct lines *in);

/* Moves to the next line. */
spica_status lines_next(struct lines *in);

static inline bool lines_ended(const struct lines *in)
{
    return !in->line.at;
}

/* Puts the file's name and a line number, unless that is 0, before this thread's message. */
void locate_message(const struct lines *in, int64_t number);

/* Yields SPICA_ERROR_INPUT, with a message about one line or about the current line. */
#define FAIL_ON_LINE(in, number, ...)                                                              \
    (set_message(__VA_ARGS__), locate_message(in, number), SPICA_ERROR_INPUT)
#define FAIL_HERE(in, ...) FAIL_ON_LINE(in, (in)->number, __VA_ARGS__)

#endif
