#include "tools/signals.h"

#include "base/numbers.h"
#include "base/status.h"
#include "tools/commands.h"

#include <signal.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <unistd.h>

static struct output output;
static atomic_bool cancellable, cancelled;

static void remove_temporary(void)
{
    if (output.temporary[0])
        unlink(output.temporary);
}

static void die_of(int number)
{
    remove_temporary();
    signal(number, SIG_DFL);
    raise(number);
}

static void on_signal(int number)
{
    if (number != SIGINT || !cancellable || atomic_exchange(&cancelled, true))
        die_of(number);
}

static void on_abort(int number)
{
    static const char message[] = "spica: aborted under a limit on address space (ulimit -v), most "
                                  "likely for want of memory\n";
    (void)number;
    remove_temporary();
    const ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    _exit(EXIT_RESOURCES);
}

/* Runtimes and device drivers abort when they cannot map memory, and the solver can only estimate
 * what they will take. */
static void catch_aborts_if_capped(void)
{
    struct rlimit cap;
    if (getrlimit(RLIMIT_AS, &cap) == 0 && cap.rlim_cur != RLIM_INFINITY)
        signal(SIGABRT, on_abort);
}

/* It runs before the constructors of shared libraries, since those allocate too. */
__attribute__((section(".preinit_array"),
               used)) static void (*at_load)(void) = catch_aborts_if_capped;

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
