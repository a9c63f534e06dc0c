#include "tests/cuda/stand_in/application.h"

struct CUstream_st default_stream;

static struct CUstream_st *resolved(cudaStream_t stream)
{
    return stream ? stream : &default_stream;
}

/* A copy must not run out of the allocation that it starts in. */
static bool is_whole(const void *start, size_t bytes)
{
    return place_of(start, 1) == place_of(start, bytes);
}

cudaError_t queue_for_application(void *to, const void *from, size_t bytes, cudaStream_t stream)
{
    stream = resolved(stream);
    REQUIRE(stream->queued < MOST_QUEUED && is_whole(to, bytes) && is_whole(from, bytes));
    if (call_fails("cudaMemcpyAsync", cudaErrorUnknown))
        return cudaErrorUnknown;
    stream->copy[stream->queued++] = (struct queued_copy){to, from, bytes};
    return cudaSuccess;
}

cudaError_t wait_for_application(cudaStream_t stream)
{
    stream = resolved(stream);
    REQUIRE(!stream->is_capturing);
    for (int c = 0; c < stream->queued; c++)
        memcpy(stream->copy[c].to, stream->copy[c].from, stream->copy[c].bytes);
    stream->queued = 0;
    return call_fails("cudaStreamSynchronize", cudaErrorUnknown) ? cudaErrorUnknown : cudaSuccess;
}

cudaError_t cudaStreamIsCapturing(cudaStream_t stream, enum cudaStreamCaptureStatus *pCaptureStatus)
{
    if (call_fails(__func__, cudaErrorInsufficientDriver))
        return cudaErrorInsufficientDriver;
    *pCaptureStatus = resolved(stream)->is_capturing ? cudaStreamCaptureStatusActive
                                                     : cudaStreamCaptureStatusNone;
    return cudaSuccess;
}

cudaError_t cudaPointerGetAttributes(struct cudaPointerAttributes *attributes, const void *ptr)
{
    static const enum cudaMemoryType types[] = {[ON_HOST] = cudaMemoryTypeUnregistered,
                                                [ON_DEVICE] = cudaMemoryTypeDevice,
                                                [PINNED] = cudaMemoryTypeHost};
    if (call_fails(__func__, cudaErrorUnknown))
        return cudaErrorUnknown;
    *attributes = (struct cudaPointerAttributes){.type = types[place_of(ptr, 1)]};
    return cudaSuccess;
}
