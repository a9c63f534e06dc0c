/* Reads the members of a zip archive that is held in memory. They may be stored or deflated, with
 * or without the ZIP64 extensions. */
#ifndef SPICA_LIB_IO_ZIP_H
#define SPICA_LIB_IO_ZIP_H

#include "lib/io/binary.h"

struct zip {
    const struct lines *in; /* for messages */
    struct bytes file;
    struct bytes directory; /* the entries of the central directory not yet taken */
};

struct zip_member {
    struct text name;
    uint64_t method, checksum, packed_size, size, offset;
};

/* Finds the central directory, or fails if the archive is damaged. `zip` owns nothing, and points
 * into `file`. */
spica_status zip_open(const struct lines *in, struct bytes file, struct zip *zip);

/* Takes the next member from the directory, which must not be empty. Its name points into the
 * file. */
spica_status zip_next(struct zip *zip, struct zip_member *member);

/* Gives a member's contents, and fails if their CRC-32 is wrong. A stored member's contents lie in
 * the file. A deflated one's lie in a new `*block`, which the caller sets to null beforehand and
 * frees whatever the result. */
spica_status zip_read(const struct zip *zip, const struct zip_member *member,
                      struct bytes *contents, uint8_t **block);

#endif
