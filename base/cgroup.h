/* The limits that Linux control groups, version 1 or 2, put on this process. A limit is infinite if
 * none is set or it cannot be read. `root` is the folder that holds proc/ and sys/, normally
 * "/". */
#ifndef SPICA_BASE_CGROUP_H
#define SPICA_BASE_CGROUP_H

/* The CPU quota, in cores, which may be fractional. */
double cgroup_cores(const char *root);

/* The memory limit, in bytes. */
double cgroup_memory(const char *root);

#endif
