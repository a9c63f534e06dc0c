/* The StarPU handles of data. Callers must ensure that StarPU does not stop during these calls. */
#ifndef SPICA_RUNTIME_STARPU_HANDLES_H
#define SPICA_RUNTIME_STARPU_HANDLES_H

#include "runtime/data.h"

/* The data's starpu_data_handle_t, registered if need be. Null, with a message, if there is no room
 * for the workers' copies of scratch data. */
void *handle_of(struct data *data);

/* Submits a fence: an empty task in read-write mode, which orders later accesses after earlier
 * ones. */
void handle_fence(void *handle);

/* Calls held(context) when, at this point of the flow, the host's copy may be read or overwritten.
 * The copy is held until starpu_data_release(). A hold that overwrites must be followed by a fence,
 * unless it is the handle's last use. */
void handle_hold(void *handle, bool overwrites, void (*held)(void *context), void *context);

/* Brings the latest value of stale data to the host, or, while no job runs, that of all. */
void handle_fetch(struct data *data);
void handles_fetch_all(void);

enum drop_mode {
    KEEP_CONTENTS, /* waits for its tasks, and makes the host's copy valid */
    DROP_CONTENTS, /* waits for its tasks */
    DROP_LATER,    /* without waiting */
    FORGET,        /* StarPU is gone, or the caller will unregister it */
};

/* Take the handle from this data, if it has one, or from all data, and unregister it as the mode
 * says. */
void handle_drop(struct data *data, enum drop_mode drop_mode);
void handles_drop_all(enum drop_mode drop_mode);

#endif
