/* Protects the application's signal handling: restores its handlers after calls into libraries that
 * install their own, and keeps signals away from the threads that Spica starts. */
#ifndef SPICA_BASE_SIGNALS_H
#define SPICA_BASE_SIGNALS_H

#include <signal.h>

enum { STANDARD_SIGNALS = 32 };

struct handlers {
    struct sigaction action[STANDARD_SIGNALS];
};

/* Records the present handlers of the standard signals. */
static inline void handlers_save(struct handlers *saved)
{
    for (int number = 1; number < STANDARD_SIGNALS; number++)
        sigaction(number, NULL, &saved->action[number]);
}

/* Reinstalls each saved handler that has been replaced since handlers_save(). */
static inline void handlers_restore(const struct handlers *saved)
{
    for (int number = 1; number < STANDARD_SIGNALS; number++) {
        struct sigaction now;
        sigaction(number, NULL, &now);
        if (now.sa_handler != saved->action[number].sa_handler)
            sigaction(number, &saved->action[number], NULL);
    }
}

/* Blocks all signals on this thread, and returns its old mask. Threads that it then starts inherit
 * the block, so that signals reach only the application's threads. */
static inline sigset_t signals_block(void)
{
    sigset_t all, callers;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &callers);
    return callers;
}

/* Restores the mask that signals_block() returned. */
static inline void signals_unblock(const sigset_t *callers)
{
    pthread_sigmask(SIG_SETMASK, callers, NULL);
}

#endif
