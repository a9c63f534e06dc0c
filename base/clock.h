/* Wall-clock time and a thread's CPU time, in seconds. */
#ifndef SPICA_BASE_CLOCK_H
#define SPICA_BASE_CLOCK_H

#include <time.h>

static inline double read_clock(clockid_t which)
{
    struct timespec now;
    clock_gettime(which, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Wall-clock seconds since an arbitrary fixed moment. The value never decreases. */
static inline double clock_seconds(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

/* The seconds that this thread has spent on a processor. */
static inline double clock_busy_seconds(void)
{
    return read_clock(CLOCK_THREAD_CPUTIME_ID);
}

#endif
