/* The name and the nominal rates of one core of this machine. */
#include "base/numbers.h"
#include "perfmodels/model.h"

#include <stdio.h>
#include <string.h>

/* The clock that a core reports changes from one moment to the next, so none is read. */
static const double NOMINAL_HERTZ = 2.5e9;

/* In bytes per second. It lies between a core's share of the memory bandwidth and the bandwidth of
 * its caches, where tiles often are. */
static const double NOMINAL_BYTE_RATE = 2e10;

/* The nominal peak of one core, in double precision, with the named kernel set. */
static double flops_per_cycle(const char *kernels)
{
    static const struct {
        const char *kernels;
        double flops;
    } sets[] = {{"avx512", 32}, {"avx2", 16}, {"neon", 8}, {"portable", 2}};
    for (int s = 0; s < COUNT_OF(sets); s++)
        if (strcmp(kernels, sets[s].kernels) == 0)
            return sets[s].flops;
    return 16;
}

/* Reads the processor's name from /proc/cpuinfo, where x86 gives a model name, Arm a part number
 * and POWER a "cpu". Leaves `name` unchanged if there is none. */
static void read_model_name(char name[static 96])
{
    FILE *file = fopen("/proc/cpuinfo", "re");
    if (!file)
        return;
    char line[256];
    while (fgets(line, sizeof line, file))
        if (sscanf(line, "model name : %95[^\n]", name) == 1 ||
            sscanf(line, "CPU part : %95[^\n]", name) == 1 ||
            sscanf(line, "cpu : %95[^\n]", name) == 1)
            break;
    fclose(file);
    for (size_t length = strlen(name); length > 0 && name[length - 1] == ' '; length--)
        name[length - 1] = 0;
}

struct processor host_processor(const char *kernels)
{
    struct processor core = {.kind = PROCESSOR_CPU,
                             .flop_rate = NOMINAL_HERTZ * flops_per_cycle(kernels),
                             .byte_rate = NOMINAL_BYTE_RATE,
                             .is_host = true};
    char name[96] = "unknown";
    read_model_name(name);
    snprintf(core.name, sizeof core.name, "%s %s", name, kernels);
    return core;
}
