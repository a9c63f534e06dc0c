/* Configures StarPU for a request, through starpu_conf and the environment, and starts it. */
#include "runtime/starpu/start.h"

#include "base/clock.h"
#include "base/machine.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/signals.h"
#include "base/status.h"
#include "runtime/starpu/build.h"
#include "runtime/starpu/buses.h"
#include "runtime/starpu/environment.h"

#include <stdio.h>
#include <string.h>

/* In seconds. A start this slow has measured the buses, which StarPU does even for devices that it
 * will not use. */
static const double SLOW_START = 1;

/* The variables that depend on the request. An empty string leaves the caller's value alone. */
enum { DIRECTORY, POLICY, CUDA_MEMORY, OPENCL_MEMORY, SETTINGS };
static char settings[SETTINGS][192];

static char *const overriding[] = {
    settings[DIRECTORY],
    settings[POLICY],
    settings[CUDA_MEMORY],
    settings[OPENCL_MEMORY],
    "STARPU_WORKERS_NOBIND=1",
    "STARPU_USE_NUMA=0",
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

/* Fills `order` with the ids of a kind's devices, from the request's first one on and wrapping
 * around. Returns whether StarPU should use that order instead of its own. */
static unsigned rotate_devices(const struct worker_request *request, enum processor_kind kind,
                               unsigned *order)
{
    const int devices =
        request->count[kind] > 0 && request->first[kind] > 0 ? runtime_devices(kind) : 0;
    for (int d = 0; devices > 0 && d < STARPU_NMAXWORKERS; d++)
        order[d] = (request->first[kind] + d) % devices;
    return devices > 0;
}

/* Calls starpu_init(), and returns its error code. The signal handlers are saved around it: StarPU
 * loads the OpenCL drivers even if it is to use none, and some install handlers. */
static int initialize(const struct worker_request *request)
{
    struct starpu_conf conf;
    starpu_conf_init(&conf);
#if STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION > 3
    starpu_conf_noworker(&conf); /* of the kinds that came later */
#endif
    conf.precedence_over_environment_variables = 1;
    conf.ncpus = request->count[PROCESSOR_CPU];
    conf.ncuda = request->count[PROCESSOR_CUDA];
    conf.nopencl = request->count[PROCESSOR_OPENCL];
    conf.reserve_ncpus = 0;
    conf.sched_policy = request->hosting.policy;
    conf.catch_signals = 0;

    struct handlers handlers;
    handlers_save(&handlers);
    const sigset_t callers = signals_block();
    conf.use_explicit_workers_cuda_gpuid =
        rotate_devices(request, PROCESSOR_CUDA, conf.workers_cuda_gpuid);
    conf.use_explicit_workers_opencl_gpuid =
        rotate_devices(request, PROCESSOR_OPENCL, conf.workers_opencl_gpuid);
    const int error = starpu_init(&conf);
    handlers_restore(&handlers);
    signals_unblock(&callers);
    if (error == 0 && !SIMULATED)
        starpu_execute_on_each_worker(bind_worker, NULL, STARPU_CPU | STARPU_CUDA | STARPU_OPENCL);
    return error;
}

static spica_status start_in(const struct directory *directory,
                             const struct worker_request *request)
{
    static struct environment_swap swap = {.variables = {overriding, defaults}};
    if (RUNTIME_KNOWS_CUDA && cuda_is_in_use())
        TRY(measure_buses_in_child(SPICA_STARPU_TOOL, directory));
    write_settings(request, directory);
    if (!environment_extend(&swap))
        return SPICA_ERROR_MEMORY;
    const int error = initialize(request);
    environment_restore(&swap);
    if (error != 0)
        return FAIL(SPICA_ERROR_RESOURCE, "StarPU could not start: %s", strerror(-error));
    return SPICA_OK;
}

spica_status start_quietly(const struct worker_request *request)
{
    const double bytes = POOL_HEADROOM + (double)workers_in(request->count) * THREAD_BYTES;
    if (!can_map(bytes))
        return FAIL(SPICA_ERROR_MEMORY, "out of memory: StarPU needs %.0f MB to start",
                    megabytes(bytes));
    const double start = clock_seconds();
    struct directory directory;
    TRY(directory_make(&directory));
    const spica_status status = start_in(&directory, request);
    const bool has_measured =
        devices_in(request->count) > 0 || clock_seconds() - start > SLOW_START;
    directory_remove(&directory, status == SPICA_OK && has_measured);
    return status;
}
