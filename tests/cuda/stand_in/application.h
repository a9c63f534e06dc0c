/* The application's side of the stand-in: a stream whose work waits until someone waits for it, so
 * that a call which ignores the order of that stream sees old data. */
#ifndef SPICA_TESTS_CUDA_STAND_IN_APPLICATION_H
#define SPICA_TESTS_CUDA_STAND_IN_APPLICATION_H

#include "tests/cuda/stand_in/stand_in.h"

enum { MOST_QUEUED = 16 };

/* It starts as all zeros. */
struct CUstream_st {
    bool is_capturing;
    int queued;
    struct queued_copy {
        void *to;
        const void *from;
        size_t bytes;
    } copy[MOST_QUEUED];
};

/* What a null cudaStream_t stands for. */
extern struct CUstream_st default_stream;

/* cudaMemcpyAsync() with cudaMemcpyDefault, and cudaStreamSynchronize(), on such a stream. */
cudaError_t queue_for_application(void *to, const void *from, size_t bytes, cudaStream_t stream);
cudaError_t wait_for_application(cudaStream_t stream);

#endif
