/* Reads a file in blocks through zlib, which passes uncompressed data through. Each block of text
 * is converted in place to one-byte characters and LF line ends, and then split into lines. */
#include "lib/io/lines.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

/* The bytes read at a time: a multiple of every code unit's size, and few enough to stay in cache
 * while they are parsed. */
enum { BLOCK = 256 << 10 };

void locate_message(const struct lines *in, int64_t number)
{
    if (number > 0)
        set_message("%.500s:%" PRId64 ": %s", in->name, number, spica_message());
    else
        set_message("%.500s: %s", in->name, spica_message());
}

/* Fails, naming the format, if the file is an archive or a binary file of a known kind that cannot
 * be read. Parsing it as text would give a misleading message. */
static spica_status refuse_binary(const struct lines *in, const char *block, size_t length)
{
    static const char *const formats[][2] = {
        {"BZh91AY", "compressed with bzip2"},   {"\3757zXZ", "compressed with xz"},
        {"(\265/\375", "compressed with zstd"}, {"MATLAB 5.0 MAT", "a MAT-file"},
        {"MATLAB 7.3 MAT", "a MAT-file"},       {"\211HDF", "in HDF5"},
    };
    enum { TAR_MARK = 257 };
    if (length > TAR_MARK + 5 && memcmp(block + TAR_MARK, "ustar", 5) == 0 && !block[TAR_MARK - 1])
        return FAIL_ON_LINE(in, 0, "the file is a tar archive: unpack it first");
    for (int f = 0; f < COUNT_OF(formats); f++) {
        const size_t size = strlen(formats[f][0]);
        if (length >= size && memcmp(block, formats[f][0], size) == 0)
            return FAIL_ON_LINE(in, 0, "the file is %s, which cannot be read", formats[f][1]);
    }
    return SPICA_OK;
}

/* Sets the encoding from the byte-order mark, and returns the mark's length. With no mark, a single
 * zero among the first two bytes means UTF-16. */
static size_t detect_encoding(struct lines *in, const char *block, size_t length)
{
    static const struct {
        const char *bytes;
        size_t length;
        int unit;
        bool big_endian;
    } marks[] = {
        {"\xff\xfe\0\0", 4, 4, false}, {"\0\0\xfe\xff", 4, 4, true},  {"\xff\xfe", 2, 2, false},
        {"\xfe\xff", 2, 2, true},      {"\xef\xbb\xbf", 3, 1, false},
    };
    for (int m = 0; m < COUNT_OF(marks); m++) {
        if (length >= marks[m].length && memcmp(block, marks[m].bytes, marks[m].length) == 0) {
            in->unit = marks[m].unit;
            in->big_endian = marks[m].big_endian;
            return marks[m].length;
        }
    }
    in->unit = length >= 2 && !block[0] != !block[1] ? 2 : 1;
    in->big_endian = in->unit == 2 && !block[0];
    return 0;
}

/* Rewrites UTF-16 or UTF-32 code units as bytes, and returns the new length. Numbers and keywords
 * are ASCII, so any other character becomes '?'. */
static size_t narrow(const struct lines *in, char *block, size_t length)
{
    const size_t unit = (size_t)in->unit;
    for (size_t c = 0; c < length / unit; c++) {
        uint32_t code = 0;
        for (size_t b = 0; b < unit; b++)
            code = code << 8 | (uint8_t)block[c * unit + (in->big_endian ? b : unit - 1 - b)];
        block[c] = (char)(code < 0x80 ? code : '?');
    }
    return length / unit;
}

/* Rewrites CRLF and CR as LF, and returns the new length. A CRLF may straddle two blocks. */
static size_t unify_line_ends(struct lines *in, char *block, size_t length)
{
    bool after_return = in->after_return;
    if (!after_return && !memchr(block, '\r', length))
        return length;
    size_t kept = 0;
    for (size_t c = 0; c < length; c++) {
        const char character = block[c];
        block[kept] = (char)(character == '\r' ? '\n' : character);
        kept += !(after_return && character == '\n');
        after_return = character == '\r';
    }
    in->after_return = after_return;
    return kept;
}

/* Reads a whole block, or less at the end of the file. */
static spica_status read_block(struct lines *in, char *block, size_t *length)
{
    const int count = gzread(in->file, block, BLOCK);
    int code;
    gzerror(in->file, &code);
    if (code == Z_ERRNO)
        return FAIL_ON_LINE(in, 0, "cannot read: %s", strerror(errno));
    if (code == Z_MEM_ERROR)
        return FAIL(SPICA_ERROR_MEMORY, "out of memory while reading %s", in->name);
    if (code != Z_OK || count < 0)
        return FAIL_ON_LINE(in, 0, "the gzip data is %s",
                            code == Z_BUF_ERROR ? "cut short" : "damaged");
    *length = (size_t)count;
    in->exhausted = count < BLOCK;
    return SPICA_OK;
}

/* Moves the unfinished line to the front of the buffer, and makes room for a block after it. */
static spica_status make_room(struct lines *in)
{
    in->filled -= in->next;
    if (in->next > 0)
        memmove(in->buffer, in->buffer + in->next, in->filled);
    in->next = 0;
    if (in->filled > MAX_LINE_BYTES && !in->is_binary)
        return FAIL_ON_LINE(in, in->number + 1, "the line is longer than %d MiB",
                            MAX_LINE_BYTES >> 20);
    if (in->filled + BLOCK + LINE_PADDING <= in->capacity)
        return SPICA_OK;
    const size_t capacity = 2 * (in->filled + BLOCK);
    char *buffer = reallocate(in->buffer, (int64_t)capacity, 1);
    if (!buffer)
        return SPICA_ERROR_MEMORY;
    in->buffer = buffer;
    in->capacity = capacity;
    return SPICA_OK;
}

/* Appends the file's next block to the buffer, without decoding it. */
static spica_status append_block(struct lines *in)
{
    TRY(make_room(in));
    size_t length = 0;
    TRY(read_block(in, in->buffer + in->filled, &length));
    in->filled += length;
    return SPICA_OK;
}

/* Converts the buffer from offset `first` on to one-byte characters and LF line ends, and pads it
 * with zeros. */
static spica_status decode(struct lines *in, size_t first)
{
    char *block = in->buffer + first;
    size_t length = in->filled - first;
    if (length % (size_t)in->unit != 0)
        return FAIL_ON_LINE(in, 0, "the file is not text, or ends inside a UTF-%d character",
                            8 * in->unit);
    if (in->unit > 1)
        length = narrow(in, block, length);
    in->filled = first + unify_line_ends(in, block, length);
    memset(in->buffer + in->filled, 0, LINE_PADDING);
    return SPICA_OK;
}

static spica_status refill(struct lines *in)
{
    const size_t unfinished = in->filled - in->next;
    TRY(append_block(in));
    return decode(in, unfinished);
}

spica_status lines_decode(struct lines *in)
{
    TRY(refuse_binary(in, in->buffer, in->filled));
    in->next = detect_encoding(in, in->buffer, in->filled);
    return decode(in, in->next);
}

spica_status lines_read_whole(struct lines *in)
{
    for (in->is_binary = true; !in->exhausted;)
        TRY(append_block(in));
    return SPICA_OK;
}

spica_status lines_open(const char *path, struct lines *in)
{
    const bool standard = strcmp(path, "-") == 0;
    *in = (struct lines){.name = standard ? "standard input" : path, .bytes = -1};
    const int descriptor =
        standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return FAIL_ON_LINE(in, 0, "cannot open: %s", strerror(errno));
    in->file = gzdopen(descriptor, "rb");
    if (!in->file) {
        close(descriptor);
        return FAIL(SPICA_ERROR_MEMORY, "out of memory while opening %s", in->name);
    }
    gzbuffer(in->file, BLOCK / 4);
    TRY(append_block(in));
    struct stat about;
    if (gzdirect(in->file) && fstat(descriptor, &about) == 0 && S_ISREG(about.st_mode))
        in->bytes = about.st_size;
    return SPICA_OK;
}

void lines_close(struct lines *in)
{
    if (in->file)
        gzclose(in->file);
    free(in->buffer);
    *in = (struct lines){0};
}

struct text lines_ahead(const struct lines *in)
{
    return (struct text){in->buffer + in->next, in->buffer + in->filled};
}

spica_status lines_next(struct lines *in)
{
    size_t searched = 0;
    for (;;) {
        const char *first = in->buffer + in->next;
        const size_t length = in->filled - in->next;
        const char *newline = memchr(first + searched, '\n', length - searched);
        if (newline || (in->exhausted && length > 0)) {
            in->line = (struct text){first, newline ? newline : first + length};
            in->next += (size_t)(in->line.end - first) + (newline != NULL);
            in->number++;
            return SPICA_OK;
        }
        in->line = (struct text){0};
        if (in->exhausted)
            return SPICA_OK;
        searched = length;
        TRY(refill(in));
    }
}
