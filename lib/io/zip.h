/* The members of a zip archive that is held in memory: stored or deflated, with or without the
 * 64-bit extensions. */
#ifndef SPICA_LIB_IO_ZIP_H
#define SPICA_LIB_IO_ZIP_H

#include "lib/io/binary.h"

struct zip {
    const struct lines *in; /* for messages */
    struct bytes file;
    struct bytes directory; /* what is left of it */
};

struct zip_member {
    struct text name;
    uint64_t method, checksum, packed_size, size, offset;
};

spica_status zip_open(const struct lines *in, struct bytes file, struct zip *zip);

/* Takes the next member from the directory, which must not be empty. */
spica_status zip_next(struct zip *zip, struct zip_member *member);

/* Gives a member's checked contents. They lie in the file or in `*block`, which the caller frees
 * whatever the result. */
spica_status zip_read(const struct zip *zip, const struct zip_member *member,
                      struct bytes *contents, uint8_t **block);

#endif
