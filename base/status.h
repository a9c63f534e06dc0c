/* Reporting a failure: a status for the program and a message for its user. */
#ifndef SPICA_BASE_STATUS_H
#define SPICA_BASE_STATUS_H

#include "spica/spica.h"

/* Sets this thread's message. The arguments may include the current one. */
void set_message(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Sets this thread's message and yields `status`. */
#define FAIL(status, ...) (set_message(__VA_ARGS__), (status))

/* Messages give memory in the unit of the options, rounded up. */
double megabytes(double bytes);

/* Stops a job that its driver will run again in another way. It never reaches the caller. */
#define STATUS_RETRY ((spica_status)-100)

/* Stops a job because another rank has failed. That rank's status replaces it. */
#define STATUS_ELSEWHERE ((spica_status)-101)

/* Returns from the enclosing function if `call` gives an error. Warnings are dropped. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const spica_status tried = (call);                                                         \
        if (tried < 0)                                                                             \
            return tried;                                                                          \
    } while (0)

#endif
