/* Reads the CPU and memory limits of this process's Linux control groups from /proc and /sys. */
#include "base/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
}

/* The integer at position `field`, counted from 0, on the file's first line. If that is missing or
 * not positive, as for "max" and -1, the result is NaN, which fmin() ignores. */
static double read_number(const char *folder, const char *name, int field)
{
    FILE *file = open_in(folder, name);
    if (!file)
        return NAN;
    char line[64];
    char *next = fgets(line, sizeof line, file);
    fclose(file);
    long long value = 0;
    for (int i = 0; next && i <= field; i++)
        value = strtoll(next, &next, 10);
    return value > 0 ? (double)value : NAN;
}

/* The CPU quota of one group, in cores, from the files of cgroup version 2 or version 1. */
static double cores_in(const char *folder)
{
    return fmin(read_number(folder, "cpu.max", 0) / read_number(folder, "cpu.max", 1),
                read_number(folder, "cpu.cfs_quota_us", 0) /
                    read_number(folder, "cpu.cfs_period_us", 0));
}

static double memory_in(const char *folder)
{
    return fmin(read_number(folder, "memory.max", 0),
                read_number(folder, "memory.limit_in_bytes", 0));
}

/* The least limit of a group and its ancestors, all of which bind it. Overwrites `group`. */
static double least_upwards(const char *root, const char *controllers, char *group,
                            double (*limit_in)(const char *))
{
    double least = INFINITY;
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        char folder[PATH_MAX];
        *end = '\0';
        if (snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, controllers, group) <
            PATH_MAX)
            least = fmin(least, limit_in(folder));
    }
    return least;
}

/* The least limit among this process's groups that have `controller`. Each line of
 * /proc/self/cgroup is "number:controllers:group"; version 2 names no controller. */
static double least_limit(const char *root, const char *controller,
                          double (*limit_in)(const char *))
{
    double least = INFINITY;
    FILE *file = open_in(root, "proc/self/cgroup");
    if (!file)
        return least;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) {
        char *controllers = strchr(line, ':');
        char *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group)
            continue;
        *group++ = '\0';
        if (!*controllers || strstr(controllers, controller))
            least = fmin(least, least_upwards(root, controllers, group, limit_in));
    }
    fclose(file);
    return least;
}

double cgroup_cores(const char *root)
{
    return least_limit(root, "cpu", cores_in);
}

double cgroup_memory(const char *root)
{
    return least_limit(root, "memory", memory_in);
}
