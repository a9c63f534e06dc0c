#include "bench/resident.h"

#include "bench/json.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void resident_restart(void)
{
    malloc_trim(0);
    FILE *file = fopen("/proc/self/clear_refs", "w");
    if (!file || fputs("5", file) == EOF || fclose(file) != 0)
        give_up("cannot reset the peak memory through /proc/self/clear_refs");
}

double resident_peak(void)
{
    static const char key[] = "VmHWM:";
    FILE *file = fopen("/proc/self/status", "r");
    if (!file)
        give_up("cannot read /proc/self/status");
    char line[256];
    double kibibytes = 0;
    while (fgets(line, sizeof line, file))
        if (strncmp(line, key, strlen(key)) == 0)
            kibibytes = strtod(line + strlen(key), NULL);
    fclose(file);
    if (kibibytes == 0)
        give_up("/proc/self/status gives no peak memory");
    return kibibytes * 1024 / 1e6;
}
