/* The files in which StarPU keeps the speeds of the buses. They lie in the folder bus/ of its
 * directory, and are named after the host. */
#ifndef SPICA_RUNTIME_STARPU_BUS_FILES_H
#define SPICA_RUNTIME_STARPU_BUS_FILES_H

#include "runtime/starpu/directory.h"
#include "runtime/starpu/inventory.h"

#include <stdio.h>

/* The name that StarPU is given for the host, so that the files' names are known. */
#define BUS_HOST "spica"

/* The speed of every bus that has not been measured, in MB/s, which is that of PCIe 3; and its
 * latency in microseconds. */
enum { NOMINAL_BANDWIDTH = 12000, NOMINAL_LATENCY = 10 };

/* Opens one of the files as fopen() does. A name with a slash is refused. */
FILE *bus_file_open(const struct directory *directory, const char *name, const char *mode);

/* Whether the files are all there, and are for as many devices as the inventory has. */
bool bus_files_fit(const struct directory *directory, const struct inventory *inventory);

/* Writes files with nominal speeds, which StarPU accepts on a machine with this inventory. */
spica_status bus_files_write_nominal(const struct directory *directory,
                                     const struct inventory *inventory);

#endif
