/* The calling thread as a runtime: each task runs as it is submitted. */
#ifndef SPICA_CODELETS_RUNTIME_INLINE_H
#define SPICA_CODELETS_RUNTIME_INLINE_H

#include "codelets/runtime/job.h"

void inline_submit(struct job *job, const void *arguments);

#endif
