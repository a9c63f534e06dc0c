/* cuBLAS and cuSOLVER, on OpenBLAS. Parameters are named as in their headers. */
#include "tests/cuda/stand_in/checker.h"
#include "tests/cuda/stand_in/stand_in.h"

#include <cblas.h>
#include <cublas_v2.h>
#include <cusolverDn.h>
#include <lapacke.h>
#include <stdlib.h>

enum { WORKSPACE_ALIGNMENT = 256, LEAST_WORKSPACE = 16 << 10 };

struct cublasContext {
    cudaStream_t stream;
    const void *workspace;
    size_t workspace_bytes;
    cublasPointerMode_t mode;
};

struct cusolverDnContext {
    cudaStream_t stream;
};

#define MAY_FAIL(name, status)                                                                     \
    do {                                                                                           \
        if (call_fails(name, cudaErrorUnknown))                                                    \
            return status;                                                                         \
    } while (0)

static void *new_handle(size_t bytes)
{
    REQUIRE(!in_task());
    stand_in.held++;
    return test_calloc(1, bytes);
}

static void free_handle(void *handle)
{
    REQUIRE(handle && !in_task());
    stand_in.held--;
    test_free(handle);
}

struct matrix {
    const double *a;
    int rows, columns, ld;
};

static bool is_valid(struct matrix m)
{
    return m.rows > 0 && m.columns > 0 && m.ld >= m.rows && (uintptr_t)m.a % sizeof *m.a == 0 &&
           place_of(m.a, ((size_t)(m.columns - 1) * m.ld + m.rows) * sizeof *m.a) == ON_DEVICE;
}

/* A result may lie between the columns of an operand, but shares no entry with it. */
static bool are_apart(struct matrix x, struct matrix y)
{
    for (int64_t i = 0, j = 0; i < x.columns && j < y.columns;) {
        if ((uintptr_t)(x.a + i * x.ld + x.rows) <= (uintptr_t)(y.a + j * y.ld))
            i++;
        else if ((uintptr_t)(y.a + j * y.ld + y.rows) <= (uintptr_t)(x.a + i * x.ld))
            j++;
        else
            return false;
    }
    return true;
}

/* The matrix whose op() has these sides. */
static struct matrix stored(const double *a, cublasOperation_t op, int rows, int columns, int ld)
{
    return op == CUBLAS_OP_N ? (struct matrix){a, rows, columns, ld}
                             : (struct matrix){a, columns, rows, ld};
}

static enum CBLAS_TRANSPOSE op_of(cublasOperation_t op)
{
    return op == CUBLAS_OP_N ? CblasNoTrans : CblasTrans;
}

static enum CBLAS_UPLO triangle_of(cublasFillMode_t uplo)
{
    REQUIRE(uplo != CUBLAS_FILL_MODE_FULL);
    return uplo == CUBLAS_FILL_MODE_LOWER ? CblasLower : CblasUpper;
}

/* ---- cuBLAS ---- */

const char *cublasGetStatusString(cublasStatus_t status)
{
    return status == CUBLAS_STATUS_SUCCESS ? "success" : "an error on demand";
}

cublasStatus_t cublasCreate(cublasHandle_t *handle)
{
    MAY_FAIL("cublasCreate", CUBLAS_STATUS_ALLOC_FAILED);
    *handle = new_handle(sizeof **handle);
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDestroy(cublasHandle_t handle)
{
    free_handle(handle);
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetStream(cublasHandle_t handle, cudaStream_t streamId)
{
    MAY_FAIL("cublasSetStream", CUBLAS_STATUS_NOT_INITIALIZED);
    handle->stream = streamId;
    handle->workspace = NULL;
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetWorkspace(cublasHandle_t handle, void *workspace,
                                  size_t workspaceSizeInBytes)
{
    REQUIRE((uintptr_t)workspace % WORKSPACE_ALIGNMENT == 0);
    REQUIRE(workspaceSizeInBytes >= LEAST_WORKSPACE);
    MAY_FAIL("cublasSetWorkspace", CUBLAS_STATUS_NOT_INITIALIZED);
    handle->workspace = workspace;
    handle->workspace_bytes = workspaceSizeInBytes;
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetPointerMode(cublasHandle_t handle, cublasPointerMode_t mode)
{
    MAY_FAIL("cublasSetPointerMode", CUBLAS_STATUS_NOT_INITIALIZED);
    handle->mode = mode;
    return CUBLAS_STATUS_SUCCESS;
}

/* Without a workspace of ours, cuBLAS would allocate one. */
static void check_handle(cublasHandle_t handle, const double *alpha, const double *beta)
{
    const bool on_device = handle->mode == CUBLAS_POINTER_MODE_DEVICE;
    REQUIRE(is_the_stream(handle->stream));
    REQUIRE(place_of(handle->workspace, handle->workspace_bytes) == ON_DEVICE);
    REQUIRE((place_of(alpha, sizeof *alpha) == ON_DEVICE) == on_device);
    REQUIRE((place_of(beta, sizeof *beta) == ON_DEVICE) == on_device);
    stand_in.library_calls++;
}

cublasStatus_t cublasDgemm(cublasHandle_t handle, cublasOperation_t transa,
                           cublasOperation_t transb, int m, int n, int k, const double *alpha,
                           const double *A, int lda, const double *B, int ldb, const double *beta,
                           double *C, int ldc)
{
    const struct matrix a = stored(A, transa, m, k, lda);
    const struct matrix b = stored(B, transb, k, n, ldb);
    const struct matrix c = {C, m, n, ldc};
    check_handle(handle, alpha, beta);
    REQUIRE(is_valid(a) && is_valid(b) && is_valid(c) && are_apart(a, c) && are_apart(b, c));
    MAY_FAIL("cublasDgemm", CUBLAS_STATUS_EXECUTION_FAILED);
    cblas_dgemm(CblasColMajor, op_of(transa), op_of(transb), m, n, k, *alpha, A, lda, B, ldb, *beta,
                C, ldc);
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDsyrk(cublasHandle_t handle, cublasFillMode_t uplo, cublasOperation_t trans,
                           int n, int k, const double *alpha, const double *A, int lda,
                           const double *beta, double *C, int ldc)
{
    const struct matrix a = stored(A, trans, n, k, lda);
    const struct matrix c = {C, n, n, ldc};
    check_handle(handle, alpha, beta);
    REQUIRE(is_valid(a) && is_valid(c) && are_apart(a, c));
    MAY_FAIL("cublasDsyrk", CUBLAS_STATUS_EXECUTION_FAILED);
    cblas_dsyrk(CblasColMajor, triangle_of(uplo), op_of(trans), n, k, *alpha, A, lda, *beta, C,
                ldc);
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDtrsm(cublasHandle_t handle, cublasSideMode_t side, cublasFillMode_t uplo,
                           cublasOperation_t trans, cublasDiagType_t diag, int m, int n,
                           const double *alpha, const double *A, int lda, double *B, int ldb)
{
    const bool left = side == CUBLAS_SIDE_LEFT;
    const struct matrix a = {A, left ? m : n, left ? m : n, lda};
    const struct matrix b = {B, m, n, ldb};
    check_handle(handle, alpha, alpha);
    REQUIRE(is_valid(a) && is_valid(b) && are_apart(a, b));
    MAY_FAIL("cublasDtrsm", CUBLAS_STATUS_EXECUTION_FAILED);
    cblas_dtrsm(CblasColMajor, left ? CblasLeft : CblasRight, triangle_of(uplo), op_of(trans),
                diag == CUBLAS_DIAG_UNIT ? CblasUnit : CblasNonUnit, m, n, *alpha, A, lda, B, ldb);
    return CUBLAS_STATUS_SUCCESS;
}

/* ---- cuSOLVER ---- */

cusolverStatus_t cusolverDnCreate(cusolverDnHandle_t *handle)
{
    MAY_FAIL(__func__, CUSOLVER_STATUS_ALLOC_FAILED);
    *handle = new_handle(sizeof **handle);
    return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnDestroy(cusolverDnHandle_t handle)
{
    free_handle(handle);
    return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnSetStream(cusolverDnHandle_t handle, cudaStream_t streamId)
{
    MAY_FAIL(__func__, CUSOLVER_STATUS_NOT_INITIALIZED);
    handle->stream = streamId;
    return CUSOLVER_STATUS_SUCCESS;
}

static int potrf_work(int n)
{
    return n * n + stand_in.potrf_extra;
}

cusolverStatus_t cusolverDnDpotrf_bufferSize(cusolverDnHandle_t handle, cublasFillMode_t uplo,
                                             int n, double *A, int lda, int *Lwork)
{
    REQUIRE(handle && uplo != CUBLAS_FILL_MODE_FULL && is_valid((struct matrix){A, n, n, lda}));
    MAY_FAIL(__func__, CUSOLVER_STATUS_INTERNAL_ERROR);
    *Lwork = potrf_work(n);
    return CUSOLVER_STATUS_SUCCESS;
}

/* Nothing is promised of a bad pivot's entry, so it is left looking good: only `devInfo` tells. */
cusolverStatus_t cusolverDnDpotrf(cusolverDnHandle_t handle, cublasFillMode_t uplo, int n,
                                  double *A, int lda, double *Workspace, int Lwork, int *devInfo)
{
    const struct matrix a = {A, n, n, lda};
    const struct matrix work = {Workspace, Lwork, 1, Lwork};
    REQUIRE(is_the_stream(handle->stream) && place_of(devInfo, sizeof *devInfo) == ON_DEVICE);
    REQUIRE(Lwork >= potrf_work(n) && is_valid(a) && is_valid(work) && are_apart(a, work));
    stand_in.library_calls++;
    MAY_FAIL(__func__, CUSOLVER_STATUS_EXECUTION_FAILED);
    mark_unwritten(Workspace, Lwork * sizeof *Workspace);
    *devInfo = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, triangle_of(uplo) == CblasLower ? 'L' : 'U', n,
                                   A, lda);
    if (*devInfo > 0)
        A[(*devInfo - 1) * ((int64_t)lda + 1)] = 1;
    return CUSOLVER_STATUS_SUCCESS;
}
