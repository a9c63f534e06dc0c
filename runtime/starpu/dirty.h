/* The data that a job has let devices write, or of which they must keep no copy. Only the thread
 * that submits the job's tasks touches the list. */
#ifndef SPICA_RUNTIME_STARPU_DIRTY_H
#define SPICA_RUNTIME_STARPU_DIRTY_H

#include "runtime/data.h"

/* Both do nothing if it is so already. */
void dirty_add(struct data **list, struct data *data);
void dirty_remove(struct data *data);

/* Brings all of it back to the host, once the job's tasks are done. */
void dirty_write_back(struct data **list);

#endif
