/* The limits that Linux control groups, version 1 or 2, put on this process. Each is infinite
 * where there is none. `root` is the folder that holds proc/ and sys/. */
#ifndef SPICA_BASE_CGROUP_H
#define SPICA_BASE_CGROUP_H

/* The CPU quota, in cores. */
double cgroup_cores(const char *root);

/* In bytes. */
double cgroup_memory(const char *root);

#endif
