/* The application's own arrays and streams, for spica/cuda.h. arrays.c implements this, or absent.c
 * in a build without CUDA. A `stream` is a cudaStream_t, and `what` names an array in messages. */
#ifndef SPICA_CUDA_ARRAYS_H
#define SPICA_CUDA_ARRAYS_H

#include "spica/spica.h"

#include <stdbool.h>

/* Checks that CUDA works, and that the stream may be waited for. */
spica_status cuda_require_stream(void *stream);

/* Checks that an array starts and ends in memory that CUDA has allocated or page-locked. */
spica_status cuda_require_known(const char *what, const void *array, size_t bytes);

/* Checks that the host can read an array, as far as CUDA can tell. It may be null. */
spica_status cuda_require_readable(const char *what, const void *array);

/* A copy of `columns` columns of `bytes` bytes each, which start `to_step` and `from_step` bytes
 * apart. */
struct column_copy {
    void *to;
    const void *from;
    size_t to_step, from_step, bytes;
    int64_t columns;
};

/* Copies after the work that is queued on the stream. It waits for the stream, even if it fails. */
spica_status cuda_copy_columns(struct column_copy copy, void *stream);

#endif
