/* Under a cap on address space (ulimit -v), turns a library's abort into an orderly exit, and keeps
 * libraries from mapping memory that will not be used. */
#include "cli/cap.h"

#include "cli/commands.h"
#include "cli/support/signals.h"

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
    struct sigaction action = {.sa_handler = on_abort};
    sigemptyset(&action.sa_mask);
    if (is_capped())
        sigaction(SIGABRT, &action, NULL);
}

/* Installs the handler before the constructors of shared libraries run, since they allocate too. */
__attribute__((section(".preinit_array"), used)) static void (*at_load)(void) = catch_aborts;

static bool wants_opencl(const spica_options *options)
{
    char devices[SPICA_TEXT_SIZE];
    return options && spica_options_get(options, "opencl", devices, sizeof devices) == SPICA_OK &&
           strcmp(devices, "0") != 0;
}

/* The command does this and not the library, since the environment lasts for the life of the
 * process. */
void spare_address_space(const spica_options *options)
{
    if (!is_capped())
        return;
    /* OpenBLAS starts threads as it loads, and each tries for ever to map a buffer. */
    setenv("OPENBLAS_NUM_THREADS", "1", 1);
    /* StarPU loads every driver even to use none. PoCL maps hundreds of megabytes, and takes
     * SIGABRT for itself. */
    if (!wants_opencl(options)) {
        setenv("OCL_ICD_VENDORS", "/dev/null", 1);
        unsetenv("OCL_ICD_FILENAMES");
    }
}
