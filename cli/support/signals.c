/* The command's signal handlers, which remove a half-written file or ask the solver to stop. */
#include "cli/support/signals.h"

#include "base/numbers.h"
#include "base/status.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

static struct output output;
static atomic_bool cancellable, cancelled;

void remove_guarded_output(void)
{
    if (output.temporary[0])
        unlink(output.temporary);
}

/* Ends the process by the signal's default action, so that the parent sees which signal it was. */
static void die_of(int number)
{
    remove_guarded_output();
    signal(number, SIG_DFL);
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
}

static void on_signal(int number)
{
    if (number != SIGINT || !cancellable || atomic_exchange(&cancelled, true))
        die_of(number);
}

void handle_signals(void)
{
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (int s = 0; s < COUNT_OF(fatal); s++) {
        /* A signal that nohup or the shell has turned off stays off. */
        struct sigaction inherited;
        if (sigaction(fatal[s], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
            sigaction(fatal[s], &action, NULL);
    }
    /* A limit on file size then fails the write, which is reported like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
}

struct output *guarded_output(void)
{
    return &output;
}

void allow_cancelling(bool allowed)
{
    cancellable = allowed;
}

bool cancel_requested(void)
{
    return cancelled;
}

spica_status end_cancelling(void)
{
    cancellable = false;
    return cancelled ? FAIL(SPICA_ERROR_CANCELLED, "interrupted") : SPICA_OK;
}

void die_of_interrupt(void)
{
    die_of(SIGINT);
}
