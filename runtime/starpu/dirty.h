/* A job's list of dirty data: the data that devices may have written, and the transient data, of
 * which they must keep no copy. Resident data that stays on them is marked `stale` instead. Only
 * the thread that submits the job's tasks touches the list. */
#ifndef SPICA_RUNTIME_STARPU_DIRTY_H
#define SPICA_RUNTIME_STARPU_DIRTY_H

#include "runtime/data.h"

/* Adding data that is listed, or removing data that is not, does nothing. */
void dirty_add(struct data **list, struct data *data);
void dirty_remove(struct data *data);

/* Brings all listed data back to the host and empties the list, once the job's tasks are done. */
void dirty_write_back(struct data **list);

#endif
