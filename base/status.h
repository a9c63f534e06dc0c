/* Reporting a failure: a status for the program and a message for its user. */
#ifndef SPICA_BASE_STATUS_H
#define SPICA_BASE_STATUS_H

#include "spica/spica.h"

/* Sets this thread's message, which spica_message() returns. The arguments may include the current
 * message. */
void set_message(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Sets this thread's message and yields `status`. */
#define FAIL(status, ...) (set_message(__VA_ARGS__), (status))

/* Converts bytes to MB of 10^6 bytes, rounded up: the unit of the options, and so of messages. */
double megabytes(double bytes);

/* Stops a job (one run of a task flow) that its driver will run again in another way, as after
 * excessive delays. The public API never returns it. */
#define STATUS_RETRY ((spica_status)-100)

/* Stops a job because another MPI rank has failed. That rank's status later replaces it. */
#define STATUS_ELSEWHERE ((spica_status)-101)

/* Returns from the enclosing function if `call` gives an error. Warnings are dropped. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const spica_status tried = (call);                                                         \
        if (tried < 0)                                                                             \
            return tried;                                                                          \
    } while (0)

#endif
