/* The store: the folder of files that Spica keeps about a machine between runs, such as
 * calibrations. It is $SPICA_HOME, else $XDG_CACHE_HOME/spica, else $HOME/.cache/spica. */
#ifndef SPICA_BASE_STORE_H
#define SPICA_BASE_STORE_H

#include "spica/spica.h"

#include <stdbool.h>

/* Writes the path of the file `name` in the store to `path`, which has `size` bytes. In the name,
 * all characters but letters, digits, dots and dashes become dashes. Returns false if none of the
 * three variables is set, or the path is too long. */
bool store_path(const char *name, char *path, size_t size);

/* Returns a file's contents with a zero byte after them, for the caller to free, and sets `*bytes`
 * to their length. Returns null if the file is absent, unreadable, not regular or over 16 MiB. */
char *store_read(const char *name, size_t *bytes);

/* Creates or replaces a file, and makes the folder if need be. On failure it returns
 * SPICA_ERROR_RESOURCE, and any old file is unchanged. */
spica_status store_write(const char *name, const void *contents, size_t bytes);

#endif
