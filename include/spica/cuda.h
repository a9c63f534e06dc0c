/* Spica for applications whose values and vectors are in the memory of a CUDA device. This header
 * needs none of CUDA's. In a library built without CUDA, its calls fail with SPICA_ERROR_RESOURCE.
 *
 * An array may be device, managed or page-locked memory, on any device. It need not be on one that
 * the factor uses, since Spica copies it through the host. Other memory is SPICA_ERROR_ARGUMENT.
 *
 * `stream` is a cudaStream_t, and null is the legacy default stream of the current device.
 *
 *   - The call reads and writes the arrays after the work that is already queued on `stream`. Work
 *     on other streams that uses them must have finished, or `stream` must wait for it.
 *   - The call blocks. When it returns, whatever its status, it has nothing left on any stream, and
 *     any stream or thread may use the arrays.
 *   - It waits for `stream`, so it refuses one that is capturing a graph, and must not be made from
 *     a host function that a stream runs.
 *   - It leaves the thread's current device as it was.
 *
 * A factor from spica_mpi_analyse() is refused. */
#ifndef SPICA_CUDA_H
#define SPICA_CUDA_H

#include <spica/spica.h>

#ifdef __cplusplus
extern "C" {
#endif

struct CUstream_st;

/* spica_factorize() with a->values on a device. The view's rows and columns stay on the host. */
SPICA_API spica_status spica_cuda_factorize(spica_factor *factor, const spica_matrix *a,
                                            struct CUstream_st *stream);

/* spica_solve() with b and x on a device. Rows of x beyond the n-th are not written, and nor is any
 * of it if the solve fails without a solution. */
SPICA_API spica_status spica_cuda_solve(const spica_factor *factor, int64_t count, const double *b,
                                        int64_t ldb, double *x, int64_t ldx,
                                        struct CUstream_st *stream);

#ifdef __cplusplus
}
#endif

#endif
