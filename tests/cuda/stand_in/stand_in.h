/* CUDA's runtime, cuBLAS and cuSOLVER on the host, as far as we call them. Work is done at once.
 * A call that breaks one of their documented rules, or one of ours, fails the test. */
#ifndef SPICA_TESTS_CUDA_STAND_IN_STAND_IN_H
#define SPICA_TESTS_CUDA_STAND_IN_STAND_IN_H

#include "tests/support/test.h"

#include <cuda_runtime_api.h>

extern struct stand_in {
    _Atomic int held;                 /* allocations, registrations and handles */
    _Atomic int calls, library_calls; /* since fail_call(); the second counts those that compute */
    const char *failed;               /* the function that was made to fail */
    int potrf_extra;                  /* doubles that potrf asks for beyond its needs */

    /* The launches that have failed by a fault of their kernel (see checker.h), and the latest
     * fault, which is also the text of their error. */
    int faults;
    char fault[320];

    /* Each of these may be null. */
    bool (*skips_barrier)(const char *file, int line); /* as if it were not in the kernels' text */
    void (*before_task)(void);                         /* called by device_begin() */
} stand_in;

/* Makes the k-th call from now fail, counting from 0; -1 for none. Releases never fail. */
void fail_call(int k);

/* ---- For the stand-in's own files ---- */

#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition))                                                                          \
            STOP_TEST("%s requires %s", __func__, #condition);                                     \
    } while (0)

/* Counts a call, and says whether it is to fail, in which case `error` is left on the thread. */
bool call_fails(const char *function, cudaError_t error);

/* Between device_begin() and device_end(), nothing may allocate or wait. */
bool in_task(void);
bool is_the_stream(cudaStream_t stream);

enum place { ON_HOST, ON_DEVICE, PINNED };

/* Where some bytes are. They are on the host unless one allocation holds them all. */
enum place place_of(const void *start, size_t bytes);

struct allocation {
    void *start;
    size_t bytes;
};

/* The allocation that holds an address, which must be on the device or pinned. */
struct allocation allocation_of(const void *address);

#endif
