/* Reads zip archives, following PKWARE's ".ZIP File Format Specification" (APPNOTE.TXT). An end
 * record locates the central directory, which has an entry for each member. An entry locates the
 * member's local header, which its data follows. The field offsets below are the
 * specification's. */
#include "lib/io/zip.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

/* The sizes in bytes of the records' fixed parts: the end record, the ZIP64 locator and end record,
 * a directory entry and a local header. */
enum { END = 22, LOCATOR = 20, END_64 = 56, ENTRY = 46, LOCAL_HEADER = 30 };

enum { STORED = 0, DEFLATED = 8, EXTRA_64 = 1, MOST_AT_ONCE = 1 << 30 };

/* Deflate cannot shrink data by more than this factor, so a larger claimed size is false. */
enum { MOST_COMPRESSION = 1032 };

/* The little-endian integer of `size` bytes at `offset` in a record. */
static uint64_t field(struct bytes record, int offset, int size)
{
    return unsigned_at(record.at + offset, size, false);
}

static spica_status refuse(const struct zip *zip)
{
    return FAIL_HERE(zip->in, "the zip archive is cut short or damaged");
}

/* The file from an offset on, which is empty if the offset is out of range. */
static struct bytes from_offset(const struct zip *zip, uint64_t offset)
{
    const int64_t skipped = offset < (uint64_t)zip->file.size ? (int64_t)offset : zip->file.size;
    return (struct bytes){zip->file.at + skipped, zip->file.size - skipped};
}

static bool take_record(struct bytes *from, const char *signature, int size, struct bytes *record)
{
    return take_bytes(from, size, 1, record) && memcmp(record->at, signature, 4) == 0;
}

static bool record_at(const struct zip *zip, uint64_t offset, const char *signature, int size,
                      struct bytes *record)
{
    struct bytes rest = from_offset(zip, offset);
    return take_record(&rest, signature, size, record);
}

spica_status zip_open(const struct lines *in, struct bytes file, struct zip *zip)
{
    *zip = (struct zip){.in = in, .file = file};
    struct bytes end, locator;
    int64_t at = file.size - END;
    while (at >= 0 && !record_at(zip, at, "PK\5\6", END, &end))
        at--;
    if (at < 0)
        return refuse(zip);
    const bool is_wide = record_at(zip, at - LOCATOR, "PK\6\7", LOCATOR, &locator);
    if (is_wide && !record_at(zip, field(locator, 8, 8), "PK\6\6", END_64, &end))
        return refuse(zip);
    struct bytes rest = from_offset(zip, is_wide ? field(end, 48, 8) : field(end, 16, 4));
    const uint64_t size = is_wide ? field(end, 40, 8) : field(end, 12, 4);
    return take_bytes(&rest, (int64_t)size, 1, &zip->directory) ? SPICA_OK : refuse(zip);
}

/* Reads the ZIP64 extra field. It holds those of the size, the packed size and the offset that did
 * not fit in 32 bits, in that order. */
static void read_wide_fields(struct bytes extra, struct zip_member *member)
{
    uint64_t *const wide[] = {&member->size, &member->packed_size, &member->offset};
    struct bytes head, body, value;
    while (take_bytes(&extra, 4, 1, &head) &&
           take_bytes(&extra, (int64_t)field(head, 2, 2), 1, &body))
        for (int w = 0; field(head, 0, 2) == EXTRA_64 && w < COUNT_OF(wide); w++)
            if (*wide[w] == UINT32_MAX && take_bytes(&body, 8, 1, &value))
                *wide[w] = field(value, 0, 8);
}

spica_status zip_next(struct zip *zip, struct zip_member *member)
{
    struct bytes entry, name, extra, comment;
    if (!take_record(&zip->directory, "PK\1\2", ENTRY, &entry) ||
        !take_bytes(&zip->directory, (int64_t)field(entry, 28, 2), 1, &name) ||
        !take_bytes(&zip->directory, (int64_t)field(entry, 30, 2), 1, &extra) ||
        !take_bytes(&zip->directory, (int64_t)field(entry, 32, 2), 1, &comment))
        return refuse(zip);
    *member =
        (struct zip_member){.name = {(const char *)name.at, (const char *)name.at + name.size},
                            .method = field(entry, 10, 2),
                            .checksum = field(entry, 16, 4),
                            .packed_size = field(entry, 20, 4),
                            .size = field(entry, 24, 4),
                            .offset = field(entry, 42, 4)};
    read_wide_fields(extra, member);
    return SPICA_OK;
}

static spica_status inflate_all(const struct zip *zip, struct bytes packed, uint8_t *block,
                                int64_t size)
{
    z_stream stream = {.next_in = packed.at, .next_out = block};
    int code = inflateInit2(&stream, -MAX_WBITS);
    while (code == Z_OK) {
        stream.avail_in = (uInt)min64(MOST_AT_ONCE, packed.at + packed.size - stream.next_in);
        stream.avail_out = (uInt)min64(MOST_AT_ONCE, block + size - stream.next_out);
        code = inflate(&stream, Z_NO_FLUSH);
    }
    inflateEnd(&stream);
    if (code == Z_MEM_ERROR)
        return FAIL(SPICA_ERROR_MEMORY, "out of memory while reading %s", zip->in->name);
    return code == Z_STREAM_END && stream.next_out == block + size ? SPICA_OK : refuse(zip);
}

spica_status zip_read(const struct zip *zip, const struct zip_member *member,
                      struct bytes *contents, uint8_t **block)
{
    struct bytes rest = from_offset(zip, member->offset), header, skipped;
    if (!take_record(&rest, "PK\3\4", LOCAL_HEADER, &header) ||
        !take_bytes(&rest, (int64_t)(field(header, 26, 2) + field(header, 28, 2)), 1, &skipped) ||
        !take_bytes(&rest, (int64_t)member->packed_size, 1, contents))
        return refuse(zip);
    if (member->method != STORED && member->method != DEFLATED)
        return FAIL_HERE(zip->in, "the zip archive is compressed by another method than deflate");
    if (member->method == DEFLATED) {
        if (member->size / MOST_COMPRESSION > member->packed_size)
            return refuse(zip);
        *block = allocate((int64_t)member->size, 1);
        if (!*block)
            return SPICA_ERROR_MEMORY;
        TRY(inflate_all(zip, *contents, *block, (int64_t)member->size));
        *contents = (struct bytes){*block, (int64_t)member->size};
    }
    return crc32_z(0, contents->at, contents->size) == member->checksum ? SPICA_OK : refuse(zip);
}
