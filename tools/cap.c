#include "tools/cap.h"

#include "tools/commands.h"
#include "tools/signals.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static bool is_capped(void)
{
    struct rlimit cap;
    return getrlimit(RLIMIT_AS, &cap) == 0 && cap.rlim_cur != RLIM_INFINITY;
}

static void on_abort(int number)
{
    static const char message[] =
        "spica: aborted under a cap on address space (ulimit -v), most likely for want of memory\n";
    (void)number;
    remove_guarded_output();
    const ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    _exit(EXIT_RESOURCES);
}

static void catch_aborts(void)
{
    if (is_capped())
        signal(SIGABRT, on_abort);
}

/* This runs before the constructors of shared libraries, which allocate too. */
__attribute__((section(".preinit_array"), used)) static void (*at_load)(void) = catch_aborts;

/* StarPU loads every driver even to use none. PoCL maps hundreds of megabytes, and takes SIGABRT
 * for itself. The library cannot hide them, since they stay hidden for the life of the process. */
void hide_unused_drivers(const spica_options *options)
{
    char devices[SPICA_TEXT_SIZE];
    if (!is_capped() || spica_options_get(options, "opencl", devices, sizeof devices) != SPICA_OK ||
        strcmp(devices, "0") != 0)
        return;
    setenv("OCL_ICD_VENDORS", "/dev/null", 1);
    unsetenv("OCL_ICD_FILENAMES");
}
