/* The interface to CLBlast. Spica uses only the gemm that is handed its temporary buffer, because
 * CLBlast's syrk allocates at every call, and its trsm both allocates and waits. */
#ifndef SPICA_OPENCL_LIBRARY_H
#define SPICA_OPENCL_LIBRARY_H

#include "opencl/program.h"

#include <clblast_c.h>

/* No side of a product is longer than PIECE. CLBlast copies up to three operands to the temporary
 * buffer, each padded to a multiple of its block sizes, which divide PIECE. */
enum { PIECE = 1024, TEMPORARY_BYTES = 3 * sizeof(double) * PIECE * PIECE };

/* Before version 1.6.3, CLBlast launches its second gemm kernel (GEMMK=1) on a wrong grid, so that
 * the product is wrong although it reports success. */
enum {
    SECOND_KERNEL_IS_FAULTY =
        10000 * CLBLAST_VERSION_MAJOR + 100 * CLBLAST_VERSION_MINOR + CLBLAST_VERSION_PATCH < 10603
};

/* CLBlast's state on one device. The caller creates and releases the queue and the buffer. */
struct clblast {
    cl_command_queue queue;
    cl_mem temporary; /* of TEMPORARY_BYTES */
    bool has_run;     /* whether clblast_gemm() has been called */
};

/* Sets `*is_sound` to whether CLBlast's products of order up to PIECE are right on the queue's
 * device; it means nothing after a failure. Call this before any product. It compiles nothing. */
spica_status clblast_check(cl_command_queue queue, bool *is_sound);

/* Queues C = beta C - A op(B), where op transposes if `transposed` is set, or fails with a message.
 * The matrices are column-major, with no side longer than PIECE. */
spica_status clblast_gemm(struct clblast *clblast, struct operand a, struct operand b,
                          bool transposed, double beta, struct operand c);

/* Makes CLBlast release the queue's context. If a product has run, this empties CLBlast's whole
 * cache of programs, the application's included. */
void clblast_close(const struct clblast *clblast);

#endif
