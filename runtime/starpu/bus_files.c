/* Writes the bus files in the formats that StarPU's perfmodel_bus.c reads. StarPU measures the
 * buses if a file is missing, or if the counts in one differ from the machine's. */
#include "runtime/starpu/bus_files.h"

#include "base/numbers.h"
#include "base/status.h"
#include "runtime/starpu/build.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* The counts end with a zero for each other kind of memory node. StarPU has fewer than this. */
enum { OTHER_KINDS = 8 };

FILE *bus_file_open(const struct directory *directory, const char *name, const char *mode)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/bus", directory->path);
    mkdir(path, 0700);
    snprintf(path, sizeof path, "%s/bus/%s", directory->path, name);
    return strchr(name, '/') ? NULL : fopen(path, mode);
}

/* The file has a line each for cores, NUMA nodes, CUDA and OpenCL devices, and lines of comment. */
static bool has_device_counts(FILE *file, const struct inventory *inventory)
{
    long counts[4];
    int found = 0;
    for (char line[128]; found < COUNT_OF(counts) && fgets(line, sizeof line, file);)
        if (line[0] != '#')
            counts[found++] = strtol(line, NULL, 10);
    return found == COUNT_OF(counts) && counts[2] == inventory->count[PROCESSOR_CUDA] &&
           counts[3] == inventory->count[PROCESSOR_OPENCL];
}

bool bus_files_fit(const struct directory *directory, const struct inventory *inventory)
{
    FILE *last = bus_file_open(directory, BUS_HOST ".platform.v4.xml", "re");
    if (!last || fclose(last) != 0)
        return false;
    FILE *counts = bus_file_open(directory, BUS_HOST ".config", "re");
    const bool fits = counts && has_device_counts(counts, inventory);
    return counts && fclose(counts) == 0 && fits;
}

static void write_counts(FILE *file, const struct inventory *inventory)
{
    fprintf(file, "%d\n%d\n%d\n%d\n", inventory->count[PROCESSOR_CPU], inventory->numa_nodes,
            inventory->count[PROCESSOR_CUDA], inventory->count[PROCESSOR_OPENCL]);
    for (int kind = 0; kind < OTHER_KINDS; kind++)
        fputs("0\n", file);
}

/* A line for each device, with the NUMA nodes from the nearest to the farthest. */
static void write_affinity(FILE *file, const struct inventory *inventory)
{
    fputs("# GPU\tNUMA0\t\n", file);
    for (enum processor_kind kind = PROCESSOR_CUDA; kind < PROCESSOR_KINDS; kind++) {
        for (int device = 0; device < inventory->count[kind]; device++) {
            fprintf(file, "%d\t", device);
            for (int node = 0; node < inventory->numa_nodes; node++)
                fprintf(file, "%d\t", node);
            fputc('\n', file);
        }
    }
}

/* A matrix over all memory nodes, with `value` off the diagonal. */
static void write_matrix(FILE *file, int value)
{
    for (int from = 0; from < STARPU_MAXNODES; from++) {
        for (int to = 0; to < STARPU_MAXNODES; to++)
            fprintf(file, "%d\t", from == to ? 0 : value);
        fputc('\n', file);
    }
}

static void write_bandwidth(FILE *file, const struct inventory *inventory)
{
    (void)inventory;
    write_matrix(file, NOMINAL_BANDWIDTH);
}

static void write_latency(FILE *file, const struct inventory *inventory)
{
    (void)inventory;
    write_matrix(file, NOMINAL_LATENCY);
}

spica_status bus_files_write_nominal(const struct directory *directory,
                                     const struct inventory *inventory)
{
    /* Only a simulation reads the two platform files, so they need only exist. */
    static const struct {
        const char *name;
        void (*write)(FILE *file, const struct inventory *inventory);
    } files[] = {
        {BUS_HOST ".config", write_counts},       {BUS_HOST ".affinity", write_affinity},
        {BUS_HOST ".bandwidth", write_bandwidth}, {BUS_HOST ".latency", write_latency},
        {BUS_HOST ".platform.xml", NULL},         {BUS_HOST ".platform.v4.xml", NULL},
    };
    for (int f = 0; f < COUNT_OF(files); f++) {
        FILE *file = bus_file_open(directory, files[f].name, "we");
        if (file && files[f].write)
            files[f].write(file, inventory);
        if (!file || fclose(file) != 0)
            return FAIL(SPICA_ERROR_RESOURCE, "cannot write StarPU's files in %s; set TMPDIR",
                        directory->path);
    }
    return SPICA_OK;
}
