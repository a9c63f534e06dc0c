/* Checks and copies the application's arrays through the CUDA runtime; see arrays.h. */
#include "cuda/arrays.h"

#include "base/status.h"
#include "cuda/context.h"

spica_status cuda_require_stream(void *stream)
{
    enum cudaStreamCaptureStatus capture;
    TRY(cuda_status(cudaStreamIsCapturing(stream, &capture), "cudaStreamIsCapturing"));
    if (capture != cudaStreamCaptureStatusNone)
        return FAIL(SPICA_ERROR_ARGUMENT,
                    "the stream is capturing a graph, but this call must wait for it");
    return SPICA_OK;
}

static spica_status describe(const void *address, struct cudaPointerAttributes *attributes)
{
    return cuda_status(cudaPointerGetAttributes(attributes, address), "cudaPointerGetAttributes");
}

spica_status cuda_require_known(const char *what, const void *array, size_t bytes)
{
    struct cudaPointerAttributes first, last;
    if (bytes == 0)
        return SPICA_OK;
    TRY(describe(array, &first));
    if (first.type == cudaMemoryTypeUnregistered)
        return FAIL(SPICA_ERROR_ARGUMENT,
                    "%s is not device, managed or page-locked memory; the calls of spica.h take "
                    "ordinary memory",
                    what);
    TRY(describe((const char *)array + bytes - 1, &last));
    if (last.type != first.type)
        return FAIL(SPICA_ERROR_ARGUMENT, "%s needs %zu bytes, which pass the end of its memory",
                    what, bytes);
    return SPICA_OK;
}

spica_status cuda_require_readable(const char *what, const void *array)
{
    struct cudaPointerAttributes attributes;
    if (!array)
        return SPICA_OK;
    TRY(describe(array, &attributes));
    if (attributes.type == cudaMemoryTypeDevice)
        return FAIL(SPICA_ERROR_ARGUMENT, "%s is on a device, but must be on the host", what);
    return SPICA_OK;
}

/* cudaMemcpy2DAsync() would refuse a step of 2 GiB or more, so columns with gaps go one by one. */
static spica_status queue_columns(struct column_copy copy, cudaStream_t stream)
{
    if (copy.to_step == copy.bytes && copy.from_step == copy.bytes) {
        copy.bytes *= copy.columns;
        copy.columns = 1;
    }
    for (int64_t c = 0; copy.bytes > 0 && c < copy.columns; c++)
        TRY(cuda_status(cudaMemcpyAsync((char *)copy.to + c * copy.to_step,
                                        (const char *)copy.from + c * copy.from_step, copy.bytes,
                                        cudaMemcpyDefault, stream),
                        "cudaMemcpyAsync"));
    return SPICA_OK;
}

spica_status cuda_copy_columns(struct column_copy copy, void *stream)
{
    const spica_status queued = queue_columns(copy, stream);
    const spica_status waited = cuda_status(cudaStreamSynchronize(stream), "cudaStreamSynchronize");
    return waited < 0 ? waited : queued;
}
