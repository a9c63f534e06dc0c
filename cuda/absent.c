/* The functions of arrays.h in a build without CUDA, where each says so. */
#include "base/status.h"
#include "cuda/arrays.h"

static spica_status refuse(void)
{
    return FAIL(SPICA_ERROR_RESOURCE,
                "this build of Spica has no CUDA, so it cannot take device pointers");
}

spica_status cuda_require_stream(void *stream)
{
    (void)stream;
    return refuse();
}

spica_status cuda_require_known(const char *what, const void *array, size_t bytes)
{
    (void)what;
    (void)array;
    (void)bytes;
    return refuse();
}

spica_status cuda_require_readable(const char *what, const void *array)
{
    return cuda_require_known(what, array, 0);
}

spica_status cuda_copy_columns(struct column_copy copy, void *stream)
{
    (void)copy;
    return cuda_require_stream(stream);
}
