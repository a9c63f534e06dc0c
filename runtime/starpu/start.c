/* Configures StarPU for a request, through starpu_conf and the environment, and starts it. */
#include "runtime/starpu/start.h"

#include "base/machine.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/signals.h"
#include "base/status.h"
#include "runtime/starpu/allocator.h"
#include "runtime/starpu/build.h"
#include "runtime/starpu/buses.h"
#include "runtime/starpu/environment.h"
#include "runtime/starpu/selection.h"

#include <stdio.h>
#include <string.h>

/* Eight GPUs take a minute or two to measure. */
static const struct bus_meter METER = {SPICA_STARPU_TOOL, "/dev/shm", 300};

/* The devices of the latest start. */
static struct selection selection;

/* The variables that depend on the request. An empty string leaves the caller's value alone. */
enum { DIRECTORY, POLICY, CUDA_MEMORY, OPENCL_MEMORY, SETTINGS };
static char settings[SETTINGS][192];

static char *const overriding[] = {
    settings[DIRECTORY],
    settings[POLICY],
    settings[CUDA_MEMORY],
    settings[OPENCL_MEMORY],
    BUS_VARIABLES,
    "STARPU_WORKERS_NOBIND=1",
    "STARPU_MAIN_THREAD_BIND=0", /* which takes a worker away, even the only one */
    "STARPU_DISPLAY_BINDINGS=0", /* of workers that we have not yet bound */
    "STARPU_DISABLE_KERNELS=0",
    "STARPU_ENABLE_MAP=0", /* a mapped OpenCL buffer has no `ptr` */
    NULL,
};
static char *const defaults[] = {"STARPU_SILENT=1", "STARPU_HOME=/", NULL};

/* The value for STARPU_SCHED. It is empty if the application has given a policy, over which any
 * name would take precedence. */
static const char *policy_name(const struct worker_request *request)
{
    if (request->hosting.policy)
        return "";
    return request->scheduler               ? request->scheduler
           : devices_in(request->count) > 0 ? "dmdas"
                                            : "lws";
}

static void write_settings(const struct worker_request *request, const struct directory *directory)
{
    const size_t size = sizeof *settings;
    const int mebibytes = max32(1, (int)(request->device_megabytes * 1e6 / 0x1p20));
    settings[DIRECTORY][0] = settings[CUDA_MEMORY][0] = settings[OPENCL_MEMORY][0] = 0;
    if (!SIMULATED) /* a simulation finds its platform in the caller's directory */
        snprintf(settings[DIRECTORY], size, "STARPU_PERF_MODEL_DIR=%s", directory->path);
    snprintf(settings[POLICY], size, "STARPU_SCHED=%s", policy_name(request));
    if (request->device_megabytes > 0) {
        snprintf(settings[CUDA_MEMORY], size, "STARPU_LIMIT_CUDA_MEM=%d", mebibytes);
        snprintf(settings[OPENCL_MEMORY], size, "STARPU_LIMIT_OPENCL_MEM=%d", mebibytes);
    }
}

static void bind_worker(void *unused)
{
    (void)unused;
    machine_bind(starpu_worker_get_id(), (int)starpu_worker_get_count());
}

/* Protects the process while drivers load. Some set variables or install signal handlers, and the
 * threads that they start must not take the application's signals. It must be static; see
 * environment.h. */
struct shield {
    struct environment_swap swap;
    struct handlers handlers;
    sigset_t mask;
};

/* Puts Spica's variables in force, and saves and blocks the signals. Returns false if memory is
 * short; otherwise shield_lower() must follow. */
static bool shield_raise(struct shield *shield)
{
    shield->swap.variables = (struct variables){overriding, defaults};
    if (!environment_extend(&shield->swap))
        return false;
    handlers_save(&shield->handlers);
    shield->mask = signals_block();
    return true;
}

static void shield_lower(const struct shield *shield)
{
    handlers_restore(&shield->handlers);
    signals_unblock(&shield->mask);
    environment_restore(&shield->swap);
}

/* Calls starpu_init() with the selected devices, and returns its error code. A simulation has no
 * selection, and takes its platform's devices in order. */
static int initialize(const struct worker_request *request)
{
    struct starpu_conf conf;
    starpu_conf_init(&conf);
#if SINCE_1_4
    starpu_conf_noworker(&conf); /* of the kinds that came later */
#endif
    const int *devices = SIMULATED ? request->count : selection.count;
    conf.precedence_over_environment_variables = 1;
    conf.ncpus = request->count[PROCESSOR_CPU];
    conf.ncuda = devices[PROCESSOR_CUDA];
    conf.nopencl = devices[PROCESSOR_OPENCL];
    conf.reserve_ncpus = 0;
    conf.sched_policy = request->hosting.policy;
    conf.catch_signals = 0;
    conf.use_explicit_workers_cuda_gpuid = conf.use_explicit_workers_opencl_gpuid = !SIMULATED;
    memcpy(conf.workers_cuda_gpuid, selection.ids[PROCESSOR_CUDA], sizeof *selection.ids);
    memcpy(conf.workers_opencl_gpuid, selection.ids[PROCESSOR_OPENCL], sizeof *selection.ids);
    return starpu_init(&conf);
}

/* Sets up a StarPU that has just started. With a CUDA worker, StarPU would take the CPU workers'
 * scratch from cudaHostAlloc(). That makes a context on device 0, and StarPU 1.4 would keep such
 * memory after its data is gone. Scratch is never copied, so it need not be pinned. */
static void adjust(void)
{
    starpu_malloc_on_node_set_default_flags(STARPU_MAIN_RAM, STARPU_MALLOC_COUNT);
    if (starpu_memory_nodes_get_count() > 1)
        allocator_begin();
    if (!SIMULATED)
        starpu_execute_on_each_worker(bind_worker, NULL, STARPU_CPU | STARPU_CUDA | STARPU_OPENCL);
}

/* Signals are not blocked while the buses are measured, which may take minutes. */
static spica_status prepare(const struct directory *directory, const struct worker_request *request,
                            struct inventory *inventory)
{
    static struct shield shield;
    if (!shield_raise(&shield))
        return SPICA_ERROR_MEMORY;
    *inventory = inventory_take();
    shield_lower(&shield);
    bool uses_devices = false;
    for (enum processor_kind kind = PROCESSOR_CUDA; kind < PROCESSOR_KINDS; kind++)
        uses_devices |= request->count[kind] > 0 && inventory->count[kind] > 0;
    return buses_prepare(directory, inventory, uses_devices, &METER);
}

/* The devices are selected after the measurement, since a child cannot open one that this process
 * holds in exclusive mode. */
static spica_status start_in(const struct directory *directory,
                             const struct worker_request *request)
{
    struct inventory inventory = {0};
    static struct shield shield;
    write_settings(request, directory);
    if (!SIMULATED)
        TRY(prepare(directory, request, &inventory));
    if (!shield_raise(&shield))
        return SPICA_ERROR_MEMORY;
    selection_make(&selection, request, &inventory);
    const int error = initialize(request);
    selection_release(&selection);
    shield_lower(&shield);
    if (error != 0)
        return FAIL(SPICA_ERROR_RESOURCE, "StarPU could not start: %s", strerror(-error));
    adjust();
    return SPICA_OK;
}

spica_status start_quietly(const struct worker_request *request)
{
    const double bytes = POOL_HEADROOM + (double)workers_in(request->count) * THREAD_BYTES;
    if (!can_map(bytes))
        return FAIL(SPICA_ERROR_MEMORY, "out of memory: StarPU needs %.0f MB to start",
                    megabytes(bytes));
    struct directory directory;
    TRY(directory_make(&directory));
    const spica_status status = start_in(&directory, request);
    directory_remove(&directory);
    return status;
}

const struct selection *start_selection(void)
{
    return &selection;
}
