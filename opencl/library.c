/* Matrix products on an OpenCL device, through CLBlast. */
#include "opencl/library.h"

#include <pthread.h>

/* CLBlast fills its table of tunings at its first call, with no lock of its own, so this lock
 * guards clblast_check(). It also guards each device's first product, so that a second device of
 * the same model finds CLBlast's kernels already compiled. */
static pthread_mutex_t first_calls = PTHREAD_MUTEX_INITIALIZER;

/* Finds out which gemm kernel CLBlast would take from the temporary memory that it asks for. For A
 * B^T of order PIECE, only the GEMMK=1 kernel needs any, because it transposes A and C. */
spica_status clblast_check(cl_command_queue queue, bool *is_sound)
{
    size_t copied = 0;
    pthread_mutex_lock(&first_calls);
    const CLBlastStatusCode code = CLBlastDGemmTempBufferSize(
        CLBlastLayoutColMajor, CLBlastTransposeNo, CLBlastTransposeYes, PIECE, PIECE, PIECE, 0,
        PIECE, 0, PIECE, 0, PIECE, &queue, &copied);
    pthread_mutex_unlock(&first_calls);
    *is_sound = !SECOND_KERNEL_IS_FAULTY || copied == 0;
    return opencl_status(code, "CLBlastDGemmTempBufferSize");
}

spica_status clblast_gemm(struct clblast *clblast, struct operand a, struct operand b,
                          bool transposed, double beta, struct operand c)
{
    const bool is_first = !clblast->has_run;
    clblast->has_run = true;
    if (is_first)
        pthread_mutex_lock(&first_calls);
    const CLBlastStatusCode code = CLBlastDgemmWithTempBuffer(
        CLBlastLayoutColMajor, CLBlastTransposeNo,
        transposed ? CLBlastTransposeYes : CLBlastTransposeNo, c.view.rows, c.view.columns,
        a.view.columns, -1, a.memory, a.view.offset, a.view.across, b.memory, b.view.offset,
        b.view.across, beta, c.memory, c.view.offset, c.view.across, &clblast->queue, NULL,
        clblast->temporary);
    if (is_first)
        pthread_mutex_unlock(&first_calls);
    return opencl_status(code, "CLBlastDgemmWithTempBuffer");
}

/* CLBlast's cached program keeps the OpenCL context alive, and CLBlast can only drop all its
 * programs at once. */
void clblast_close(const struct clblast *clblast)
{
    if (clblast->has_run)
        CLBlastClearCache();
}
