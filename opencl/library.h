/* CLBlast. Of it we take only the gemm that is handed its temporary buffer: the syrk allocates at
 * every call, and the trsm waits as well. */
#ifndef SPICA_OPENCL_LIBRARY_H
#define SPICA_OPENCL_LIBRARY_H

#include "opencl/program.h"

#include <clblast_c.h>

/* CLBlast copies up to three operands, each padded to its own blocks, which divide a piece. */
enum { PIECE = 1024, TEMPORARY_BYTES = 3 * sizeof(double) * PIECE * PIECE };

/* Before 1.6.3 it launches its second kernel (GEMMK=1) on a wrong grid, and reports success. */
enum {
    SECOND_KERNEL_IS_FAULTY =
        10000 * CLBLAST_VERSION_MAJOR + 100 * CLBLAST_VERSION_MINOR + CLBLAST_VERSION_PATCH < 10603
};

struct clblast {
    cl_command_queue queue;
    cl_mem temporary;
    bool has_run;
};

/* Says whether its products of up to a piece are right on the queue's device. It must come before
 * any product, and compiles nothing. */
spica_status clblast_check(cl_command_queue queue, bool *is_sound);

/* See struct driver. */
spica_status clblast_gemm(struct clblast *clblast, struct operand a, struct operand b,
                          bool transposed, double beta, struct operand c);

/* Makes it let go of the queue's context. */
void clblast_close(const struct clblast *clblast);

#endif
