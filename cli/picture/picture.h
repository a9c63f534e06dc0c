/* spica analyse --svg: one page with the patterns of A, of A reordered and of L, and the assembly
 * tree. */
#ifndef SPICA_CLI_PICTURE_PICTURE_H
#define SPICA_CLI_PICTURE_PICTURE_H

#include "lib/io/sparse.h"

/* Writes the page for `a` and its analysis to `path`, under the heading `name`, which need not be
 * valid UTF-8. A failure leaves no partial file. */
spica_status save_picture(const char *path, const char *name, const struct sparse *a,
                          const spica_analysis *analysis);

#endif
