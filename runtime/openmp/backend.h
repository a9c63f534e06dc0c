/* What the other runtimes must know of OpenMP. Only if SPICA_HAVE_OPENMP. */
#ifndef SPICA_RUNTIME_OPENMP_BACKEND_H
#define SPICA_RUNTIME_OPENMP_BACKEND_H

#include "config.h"
#include "runtime/data.h"

/* Ends our team, once no job has it. */
void openmp_stop(void);

/* Waits for the tasks that use the data, if this thread is submitting an OpenMP job. */
void openmp_wait_for(struct data *data);

/* The places that the environment has OpenMP bind its threads to, or 0. */
int openmp_places(void);

#endif
