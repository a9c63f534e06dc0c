/* What an open CUDA device holds. */
#ifndef SPICA_CUDA_CONTEXT_H
#define SPICA_CUDA_CONTEXT_H

#include "kernels/device/driver.h"

#include <cublas_v2.h>
#include <cuda_runtime_api.h>
#include <cusolverDn.h>

struct cuda_device {
    struct device device;
    cudaStream_t stream;
    cublasHandle_t blas;
    cusolverDnHandle_t solver;
    void *blas_workspace;
};

static inline struct cuda_device *cuda_of(struct device *device)
{
    return (struct cuda_device *)device;
}

/* The status for what a function of the runtime returned. */
spica_status cuda_status(cudaError_t code, const char *function);

/* cuBLAS and cuSOLVER; see struct driver. Closing also undoes an opening that failed. */
spica_status libraries_open(struct cuda_device *cuda);
void libraries_close(struct cuda_device *cuda);
spica_status library_gemm(struct device *device, struct operand a, struct operand b,
                          bool transposed, double beta, struct operand c);
spica_status library_syrk(struct device *device, struct operand a, double beta, struct operand c);
spica_status library_trsm(struct device *device, struct operand l, bool transposed,
                          struct operand b);
spica_status library_potrf(struct device *device, struct operand a);

#endif
