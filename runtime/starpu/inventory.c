/* Counts cores, NUMA nodes and devices as StarPU's perfmodel_bus.c does. Spica may be built without
 * a kind of device that StarPU has, so the calls go to the libraries that StarPU has loaded. */
#include "runtime/starpu/inventory.h"

#include "base/numbers.h"
#include "runtime/starpu/build.h"

#include <dlfcn.h>
#include <hwloc.h>
#include <string.h>

/* StarPU 1.3 counts one NUMA node unless STARPU_USE_NUMA is set, which Spica overrides. */
static void count_host(struct inventory *inventory)
{
    hwloc_topology_t topology;
    if (hwloc_topology_init(&topology) != 0)
        return;
    const char *description = getenv("STARPU_HWLOC_INPUT");
    if (description && description[0])
        hwloc_topology_set_xml(topology, description);
    hwloc_topology_set_flags(topology, HWLOC_TOPOLOGY_FLAG_IS_THISSYSTEM);
    hwloc_topology_set_cache_types_filter(topology, HWLOC_TYPE_FILTER_KEEP_NONE);
    if (hwloc_topology_load(topology) == 0) {
        const int depth = hwloc_get_type_or_below_depth(topology, HWLOC_OBJ_CORE);
        const int nodes = SINCE_1_4 ? hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_NUMANODE) : 1;
        inventory->count[PROCESSOR_CPU] = (int)hwloc_get_nbobjs_by_depth(topology, depth);
        inventory->numa_nodes = max32(1, min32(nodes, STARPU_MAXNUMANODES));
    }
    hwloc_topology_destroy(topology);
}

static int count_cuda(void)
{
    int (*get_count)(int *count) = dlsym(RTLD_DEFAULT, "cudaGetDeviceCount");
    int count;
    return get_count && get_count(&count) == 0 ? count : 0;
}

#if defined(STARPU_USE_OPENCL) && !defined(STARPU_SIMGRID)

/* StarPU looks at no more platforms than this. */
enum { MOST_PLATFORMS = 4 };

_Static_assert(STARPU_MAXOPENCLDEVS <= 64, "long_names needs a bit for each device");

#define LOADED(function) ((__typeof__(function) *)dlsym(RTLD_DEFAULT, #function))

/* StarPU leaves out devices that are CPUs, unless the environment asks for them. */
static cl_device_type wanted_types(void)
{
    if (starpu_get_env_number("STARPU_OPENCL_ONLY_ON_CPUS") > 0)
        return CL_DEVICE_TYPE_CPU;
    return CL_DEVICE_TYPE_GPU | CL_DEVICE_TYPE_ACCELERATOR |
           (starpu_get_env_number("STARPU_OPENCL_ON_CPUS") > 0 ? CL_DEVICE_TYPE_CPU : 0);
}

/* Adds a platform's devices, unless it is the one that StarPU itself provides. */
static void add_platform(struct inventory *inventory, cl_platform_id platform)
{
    char name[1024] = "";
    cl_device_id devices[STARPU_MAXOPENCLDEVS];
    cl_uint found;
    LOADED(clGetPlatformInfo)(platform, CL_PLATFORM_NAME, sizeof name - 1, name, NULL);
    if (strcmp(name, "SOCL Platform") == 0 ||
        LOADED(clGetDeviceIDs)(platform, wanted_types(), STARPU_MAXOPENCLDEVS, devices, &found) !=
            CL_SUCCESS)
        return;
    int *count = &inventory->count[PROCESSOR_OPENCL];
    for (cl_uint d = 0; d < found && *count < STARPU_MAXOPENCLDEVS; d++, ++*count) {
        size_t bytes = 0;
        LOADED(clGetDeviceInfo)(devices[d], CL_DEVICE_NAME, 0, NULL, &bytes);
        inventory->long_names |= (uint64_t)(bytes > LONGEST_OPENCL_NAME + 1) << *count;
    }
}

struct inventory inventory_of_opencl(void)
{
    struct inventory inventory = {0};
    cl_platform_id platforms[MOST_PLATFORMS];
    cl_uint count;
    if (LOADED(clGetPlatformIDs) &&
        LOADED(clGetPlatformIDs)(MOST_PLATFORMS, platforms, &count) == CL_SUCCESS)
        for (cl_uint p = 0; p < count && p < MOST_PLATFORMS; p++)
            add_platform(&inventory, platforms[p]);
    return inventory;
}

#else

struct inventory inventory_of_opencl(void)
{
    return (struct inventory){0};
}

#endif

struct inventory inventory_take(void)
{
    struct inventory inventory = inventory_of_opencl();
    inventory.cuda_seen = RUNTIME_KNOWS_CUDA ? count_cuda() : 0;
    inventory.count[PROCESSOR_CUDA] = min32(inventory.cuda_seen, STARPU_MAXCUDADEVS);
    count_host(&inventory);
    return inventory;
}
