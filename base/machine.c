/* Finds the cores and the memory that this process may use, from hwloc, sysconf() and the control
 * groups. The topology and the limits are read once; the affinity mask is read at each call. */
#include "base/machine.h"

#include "base/cgroup.h"
#include "base/hash.h"

#include <hwloc.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static hwloc_topology_t topology; /* null if hwloc failed */
static pthread_once_t discovery = PTHREAD_ONCE_INIT;
static double core_quota;
static double memory;

static void discover_cores(void)
{
    core_quota = cgroup_cores("/");
    if (hwloc_topology_init(&topology) != 0) {
        topology = NULL;
        return;
    }
    /* The x86 backend would move the calling thread from core to core. */
    hwloc_topology_set_components(topology, HWLOC_TOPOLOGY_COMPONENTS_FLAG_BLACKLIST, "x86");
    hwloc_topology_set_cache_types_filter(topology, HWLOC_TYPE_FILTER_KEEP_NONE);
    if (hwloc_topology_load(topology) != 0) {
        hwloc_topology_destroy(topology);
        topology = NULL;
    }
}

/* Sets `usable` to the calling thread's affinity mask and returns the number of cores in it, or 0
 * on failure. If one of those cores has the number `index`, `usable` is narrowed to that core. */
static int usable_cores(hwloc_bitmap_t usable, int index)
{
    pthread_once(&discovery, discover_cores);
    if (!topology || !usable || hwloc_get_cpubind(topology, usable, HWLOC_CPUBIND_THREAD) != 0)
        return 0;
    const int depth = hwloc_get_type_or_below_depth(topology, HWLOC_OBJ_CORE);
    hwloc_obj_t core = NULL;
    hwloc_obj_t chosen = NULL;
    int count = 0;
    while ((core = hwloc_get_next_obj_covering_cpuset_by_depth(topology, usable, depth, core)))
        if (count++ == index)
            chosen = core;
    if (chosen)
        hwloc_bitmap_and(usable, usable, chosen->cpuset);
    return count;
}

int machine_within_quota(int cores)
{
    pthread_once(&discovery, discover_cores);
    return (int)fmax(1, fmin(cores, ceil(core_quota)));
}

int machine_cores(void)
{
    hwloc_bitmap_t usable = hwloc_bitmap_alloc();
    const int cores = usable_cores(usable, -1);
    hwloc_bitmap_free(usable);
    return machine_within_quota(cores);
}

uint64_t machine_affinity_hash(void)
{
    hwloc_bitmap_t usable = hwloc_bitmap_alloc();
    uint64_t hash = 0;
    if (usable_cores(usable, -1) > 0)
        for (int pu = hwloc_bitmap_first(usable); pu >= 0; pu = hwloc_bitmap_next(usable, pu))
            hash = hash_word(hash, pu + 1);
    hwloc_bitmap_free(usable);
    return hash;
}

void machine_bind(int index, int threads)
{
    hwloc_bitmap_t usable = hwloc_bitmap_alloc();
    if (usable_cores(usable, index) == threads)
        hwloc_set_cpubind(topology, usable, HWLOC_CPUBIND_THREAD);
    hwloc_bitmap_free(usable);
}

static void discover_memory(void)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    memory = fmin(physical > 0 ? physical : INFINITY, cgroup_memory("/"));
}

double machine_memory(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, discover_memory);
    return memory;
}

int machine_threads_asked(void)
{
    const char *text = getenv("OMP_NUM_THREADS");
    char *end;
    const long count = strtol(text ? text : "", &end, 10);
    end += strspn(end, " \t");
    return count > 0 && (*end == '\0' || *end == ',') ? (int)fmin((double)count, INT32_MAX) : 0;
}
