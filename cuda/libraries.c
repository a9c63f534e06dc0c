/* The dense operations of the CUDA driver, through cuBLAS and cuSOLVER. Each device has handles
 * that only Spica uses, so their stream and modes are set once. */
#include "base/status.h"
#include "cuda/context.h"

/* The cuBLAS workspace that NVIDIA recommends from Hopper on. Earlier devices need less. */
enum { BLAS_WORKSPACE_BYTES = 32 << 20 };

static const double ONE = 1, MINUS_ONE = -1;

/* Turns a cuBLAS code into a status. A library call that fails may leave the thread's last CUDA
 * error set, so this and solver_status() clear it, or a later caller would take it for its own. */
static spica_status blas_status(cublasStatus_t code, const char *function)
{
    if (code == CUBLAS_STATUS_SUCCESS)
        return SPICA_OK;
    cudaGetLastError();
    return FAIL(code == CUBLAS_STATUS_ALLOC_FAILED ? SPICA_ERROR_MEMORY : SPICA_ERROR_RESOURCE,
                "%s failed: %s", function, cublasGetStatusString(code));
}

static spica_status solver_status(cusolverStatus_t code, const char *function)
{
    if (code == CUSOLVER_STATUS_SUCCESS)
        return SPICA_OK;
    cudaGetLastError();
    return FAIL(code == CUSOLVER_STATUS_ALLOC_FAILED ? SPICA_ERROR_MEMORY : SPICA_ERROR_RESOURCE,
                "%s failed with cuSOLVER status %d", function, (int)code);
}

/* cublasSetStream() resets the handle's workspace, so it must come before cublasSetWorkspace(). */
spica_status libraries_open(struct cuda_device *cuda)
{
    cublasHandle_t blas;
    cusolverDnHandle_t solver;
    TRY(cuda_status(cudaMalloc(&cuda->blas_workspace, BLAS_WORKSPACE_BYTES), "cudaMalloc"));
    TRY(blas_status(cublasCreate(&blas), "cublasCreate"));
    cuda->blas = blas;
    TRY(blas_status(cublasSetStream(blas, cuda->stream), "cublasSetStream"));
    TRY(blas_status(cublasSetWorkspace(blas, cuda->blas_workspace, BLAS_WORKSPACE_BYTES),
                    "cublasSetWorkspace"));
    TRY(blas_status(cublasSetPointerMode(blas, CUBLAS_POINTER_MODE_HOST), "cublasSetPointerMode"));
    TRY(solver_status(cusolverDnCreate(&solver), "cusolverDnCreate"));
    cuda->solver = solver;
    return solver_status(cusolverDnSetStream(solver, cuda->stream), "cusolverDnSetStream");
}

void libraries_close(struct cuda_device *cuda)
{
    if (cuda->solver)
        cusolverDnDestroy(cuda->solver);
    if (cuda->blas)
        cublasDestroy(cuda->blas);
    cudaFree(cuda->blas_workspace);
}

static double *start_of(struct operand operand)
{
    return (double *)operand.memory + operand.view.offset;
}

static cublasOperation_t operation(bool transposed)
{
    return transposed ? CUBLAS_OP_T : CUBLAS_OP_N;
}

spica_status library_gemm(struct device *device, struct operand a, struct operand b,
                          bool transposed, double beta, struct operand c)
{
    return blas_status(cublasDgemm(cuda_of(device)->blas, CUBLAS_OP_N, operation(transposed),
                                   c.view.rows, c.view.columns, a.view.columns, &MINUS_ONE,
                                   start_of(a), a.view.across, start_of(b), b.view.across, &beta,
                                   start_of(c), c.view.across),
                       "cublasDgemm");
}

spica_status library_syrk(struct device *device, struct operand a, double beta, struct operand c)
{
    return blas_status(cublasDsyrk(cuda_of(device)->blas, CUBLAS_FILL_MODE_LOWER, CUBLAS_OP_N,
                                   a.view.rows, a.view.columns, &MINUS_ONE, start_of(a),
                                   a.view.across, &beta, start_of(c), c.view.across),
                       "cublasDsyrk");
}

spica_status library_trsm(struct device *device, struct operand l, bool transposed,
                          struct operand b)
{
    return blas_status(cublasDtrsm(cuda_of(device)->blas, CUBLAS_SIDE_RIGHT, CUBLAS_FILL_MODE_LOWER,
                                   operation(transposed), CUBLAS_DIAG_NON_UNIT, b.view.rows,
                                   b.view.columns, &ONE, start_of(l), l.view.across, start_of(b),
                                   b.view.across),
                       "cublasDtrsm");
}

spica_status library_potrf(struct device *device, struct operand a)
{
    cusolverDnHandle_t solver = cuda_of(device)->solver;
    int needed;
    TRY(solver_status(cusolverDnDpotrf_bufferSize(solver, CUBLAS_FILL_MODE_LOWER, a.view.rows,
                                                  start_of(a), a.view.across, &needed),
                      "cusolverDnDpotrf_bufferSize"));
    if (needed * sizeof(double) > workspace_bytes(device->piece))
        return FAIL(SPICA_ERROR_MEMORY, "cusolverDnDpotrf wants %d doubles for order %d", needed,
                    a.view.rows);
    return solver_status(cusolverDnDpotrf(solver, CUBLAS_FILL_MODE_LOWER, a.view.rows, start_of(a),
                                          a.view.across, device->workspace, needed,
                                          (int *)device->flags + FLAG_INFO),
                         "cusolverDnDpotrf");
}
