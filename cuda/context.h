/* The state of an open CUDA device, which cuda.c and libraries.c share. */
#ifndef SPICA_CUDA_CONTEXT_H
#define SPICA_CUDA_CONTEXT_H

#include "kernels/device/driver.h"

#include <cublas_v2.h>
#include <cuda_runtime_api.h>
#include <cusolverDn.h>

struct cuda_device {
    struct device device; /* must come first; see cuda_of() */
    cudaStream_t stream;  /* belongs to the caller of cuda_open() */
    cublasHandle_t blas;
    cusolverDnHandle_t solver;
    void *blas_workspace;
};

/* The CUDA state of a device that cuda_open() returned. */
static inline struct cuda_device *cuda_of(struct device *device)
{
    return (struct cuda_device *)device;
}

/* Turns the code that a function of the CUDA runtime returned into a status. For an error, it sets
 * a message that names `function`, and clears the thread's last CUDA error. */
spica_status cuda_status(cudaError_t code, const char *function);

/* Creates the cuBLAS and cuSOLVER handles on the device's stream, and cuBLAS's workspace.
 * libraries_close() frees them, and must be called after a failure too. */
spica_status libraries_open(struct cuda_device *cuda);
void libraries_close(struct cuda_device *cuda);

/* The operations of struct driver (kernels/device/driver.h). Each queues its work on the device's
 * stream, or fails with a message. They compute, in this order:
 *
 *     C = beta C - A op(B),   C = beta C - A A^T,   B = B op(L)^-1,   A = L L^T,
 *
 * where op transposes if `transposed` is set. syrk and potrf write only the lower triangle. potrf
 * uses the device's workspace, and reports a pivot that is not positive in FLAG_INFO. */
spica_status library_gemm(struct device *device, struct operand a, struct operand b,
                          bool transposed, double beta, struct operand c);
spica_status library_syrk(struct device *device, struct operand a, double beta, struct operand c);
spica_status library_trsm(struct device *device, struct operand l, bool transposed,
                          struct operand b);
spica_status library_potrf(struct device *device, struct operand a);

#endif
