/* The data that has a handle. The caller sees to it that StarPU does not stop meanwhile. */
#ifndef SPICA_RUNTIME_STARPU_HANDLES_H
#define SPICA_RUNTIME_STARPU_HANDLES_H

#include "runtime/data.h"

/* The data's handle, registered if need be, or null if memory is short. */
void *handle_of(struct data *data);

/* Submits a task that writes the data, and does nothing. */
void handle_fence(void *handle);

/* Calls back when the host's copy may be read or overwritten, at this point of the flow. It is held
 * until starpu_data_release(). A fence must follow one for overwriting, unless that is the last. */
void handle_hold(void *handle, bool overwrites, void (*held)(void *context), void *context);

enum drop_mode {
    KEEP_CONTENTS,
    DROP_CONTENTS,
    DROP_LATER, /* without waiting */
    FORGET,     /* StarPU is gone, or the caller will unregister it */
};

void handle_drop(struct data *data, enum drop_mode drop_mode);
void handles_drop_all(enum drop_mode drop_mode);

#endif
