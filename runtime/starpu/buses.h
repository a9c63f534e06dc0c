/* Keeps StarPU from measuring the buses in this process, by giving it files that it accepts.
 *
 * StarPU would measure every device that it sees, even if it is to use none. It aborts on a device
 * that is full or busy, changes the thread's current CUDA device, and resets each one afterwards,
 * which destroys all that the application has there. */
#ifndef SPICA_RUNTIME_STARPU_BUSES_H
#define SPICA_RUNTIME_STARPU_BUSES_H

#include "runtime/starpu/build.h"
#include "runtime/starpu/bus_files.h"

/* The variables that decide where StarPU looks for the files and whether it accepts them, as
 * entries of a list for environment.h. A simulation has files of its own. With the last variable
 * set, StarPU 1.3 would count only the cores of the thread's affinity mask. */
#define BUS_VARIABLES                                                                              \
    SIMULATED ? "" : "STARPU_HOSTNAME=" BUS_HOST,                                                  \
        SIMULATED ? "" : "STARPU_MPI_HOSTNAMES=", "STARPU_BUS_CALIBRATE=0", "STARPU_USE_NUMA=0",   \
        SINCE_1_4 ? "" : "STARPU_WORKERS_GETBIND=0"

/* How the buses are measured. */
struct bus_meter {
    const char *program; /* one of StarPU's tools, to run in a child process */
    const char *lock;    /* a folder that all processes of the machine lock while they measure */
    double seconds;      /* the longest wait for that lock, and then for the child */
};

/* Fills the directory with bus files. If StarPU is to use devices, they are the stored
 * measurements, or else new ones, which are then stored. Otherwise, or if measuring fails, they
 * hold nominal speeds. */
spica_status buses_prepare(const struct directory *directory, const struct inventory *inventory,
                           bool uses_devices, const struct bus_meter *meter);

#endif
