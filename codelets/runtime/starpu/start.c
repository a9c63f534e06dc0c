#include "codelets/runtime/starpu/start.h"

#include "base/clock.h"
#include "base/machine.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/signals.h"
#include "base/status.h"
#include "codelets/runtime/starpu/build.h"
#include "codelets/runtime/starpu/buses.h"

#include <stdio.h>
#include <unistd.h>

/* StarPU measures the buses even to devices that it will not use; a start this slow has. */
static const double SLOW_START = 1;

/* Any heavier, and work would stay on the cores, where its data starts. */
enum { HEAVIEST_TRANSFER = 3 };

/* StarPU takes these from the environment alone. The first few, which may be left empty, override
 * the caller's; the others give way to them. */
enum { DIRECTORY, POLICY, CUDA_MEMORY, OPENCL_MEMORY, OVERRIDING = OPENCL_MEMORY + 3 };
enum { TRANSFER_WEIGHT = OVERRIDING };
static char settings[][192] = {[OPENCL_MEMORY + 1] = "STARPU_WORKERS_NOBIND=1",
                               "STARPU_USE_NUMA=0",
                               [TRANSFER_WEIGHT + 1] = "STARPU_SILENT=1",
                               "STARPU_HOME=/"};

/* Any name would take precedence over the application's policy. */
static const char *policy_name(const struct crew_request *request)
{
    if (request->hosting.policy)
        return "";
    return request->scheduler               ? request->scheduler
           : devices_in(request->count) > 0 ? "dmdas"
                                            : "lws";
}

static void write_settings(const struct crew_request *request, const struct directory *directory)
{
    const size_t size = sizeof *settings;
    const int mebibytes = max32(1, (int)(request->device_megabytes * 1e6 / 0x1p20));
    settings[DIRECTORY][0] = settings[CUDA_MEMORY][0] = settings[OPENCL_MEMORY][0] = 0;
    if (!SIMULATED) /* which finds its platform in the caller's */
        snprintf(settings[DIRECTORY], size, "STARPU_PERF_MODEL_DIR=%s", directory->path);
    snprintf(settings[POLICY], size, "STARPU_SCHED=%s", policy_name(request));
    /* dmda predicts a transfer as if it had the bus to itself, but devices share the host's. */
    snprintf(settings[TRANSFER_WEIGHT], size, "STARPU_SCHED_BETA=%d",
             max32(1, min32(HEAVIEST_TRANSFER, devices_in(request->count))));
    if (request->device_megabytes > 0) {
        snprintf(settings[CUDA_MEMORY], size, "STARPU_LIMIT_CUDA_MEM=%d", mebibytes);
        snprintf(settings[OPENCL_MEMORY], size, "STARPU_LIMIT_OPENCL_MEM=%d", mebibytes);
    }
}

/* Unlike setenv(), swapping in a longer copy is safe for threads that are reading the environment,
 * provided that the copy outlives them. */
static char **extended_environment(void)
{
    static char **copy;
    int count = 0;
    while (environ && environ[count])
        count++;
    free(copy);
    char **next = copy = allocate_zeroed(count + COUNT_OF(settings) + 1, sizeof *copy);
    for (int s = 0; copy && s < COUNT_OF(settings); s++) {
        for (int i = 0; s == OVERRIDING && i < count; i++)
            *next++ = environ[i];
        if (settings[s][0])
            *next++ = settings[s];
    }
    return copy;
}

static bool is_setting(const char *entry)
{
    for (int i = 0; i < COUNT_OF(settings); i++)
        if (entry == settings[i])
            return true;
    return false;
}

/* If something has called setenv() meanwhile, as OpenCL drivers do, the C library has made a new
 * array and may have freed the caller's. The new one, which is longer, then gets the old entries.
 */
static void restore_environment(char **callers, char **extended)
{
    if (environ == extended) {
        environ = callers;
        return;
    }
    char **kept = environ;
    for (char **entry = extended; *entry; entry++)
        if (!is_setting(*entry))
            *kept++ = *entry;
    *kept = NULL;
}

static void bind_worker(void *unused)
{
    (void)unused;
    machine_bind(starpu_worker_get_id(), (int)starpu_worker_get_count());
}

/* Has StarPU count a kind's devices from the request's first, if that is not theirs. */
static unsigned rotate_devices(const struct crew_request *request, enum processor_kind kind,
                               unsigned *order)
{
    const int devices =
        request->count[kind] > 0 && request->first[kind] > 0 ? runtime_devices(kind) : 0;
    for (int d = 0; devices > 0 && d < STARPU_NMAXWORKERS; d++)
        order[d] = (request->first[kind] + d) % devices;
    return devices > 0;
}

/* StarPU loads the OpenCL drivers even if it is to use none, and some install signal handlers. */
static int initialize(const struct crew_request *request)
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

spica_status start_quietly(const struct crew_request *request)
{
    const int devices = devices_in(request->count);
    const double bytes = POOL_HEADROOM + (double)workers_in(request->count) * THREAD_BYTES;
    if (!machine_can_map(bytes))
        return FAIL(SPICA_ERROR_MEMORY, "out of memory: StarPU needs %.0f bytes to start", bytes);
    const double start = clock_seconds();
    struct directory directory;
    TRY(directory_make(&directory));
    write_settings(request, &directory);
    char **callers = environ;
    const spica_status status = RUNTIME_KNOWS_CUDA && cuda_is_in_use()
                                    ? measure_apart(SPICA_STARPU_TOOL, &directory)
                                    : SPICA_OK;
    char **extended = status == SPICA_OK ? extended_environment() : NULL;
    if (!extended) {
        directory_remove(&directory, false);
        return status < 0 ? status : SPICA_ERROR_MEMORY;
    }
    environ = extended;
    const int error = initialize(request);
    restore_environment(callers, extended);
    directory_remove(&directory,
                     error == 0 && (devices > 0 || clock_seconds() - start > SLOW_START));
    if (error != 0)
        return FAIL(SPICA_ERROR_RESOURCE, "StarPU could not start: %s", strerror(-error));
    return SPICA_OK;
}
