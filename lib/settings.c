/* Turns the options into threads, workers and devices for a problem of a given cost, and checks
 * that the options agree with each other and with this build. Costs are in flops (base/cost.h). */
#include "lib/settings.h"

#include "base/cost.h"
#include "base/hash.h"
#include "base/machine.h"
#include "base/status.h"
#include "config.h"

/* Starting CUDA takes about a second, so with cuda=auto a problem cheaper than this gets no GPU. */
static const double LEAST_GPU_COST = 1e10;

/* A problem cheaper than this prefers OpenMP. Starting StarPU takes up to a fifth of a second, and
 * its tasks cost about three times as much as OpenMP's. */
static const double LEAST_STARPU_COST = 2e10;

/* The tolerance for zero_tolerance=auto. Most zero eigenvalues leave a column smaller than this,
 * and making it a zero pivot at once keeps it from being delayed. */
static const double USUAL_ZERO_TOLERANCE = 1e-12;

static bool allows_starpu(const struct settings *settings)
{
    return settings->runtime == RUNTIME_AUTO || settings->runtime == RUNTIME_STARPU;
}

/* Whether the problem is spread over several MPI ranks. */
static bool is_spread(const struct settings *settings)
{
    return cluster_size(settings->cluster) > 1;
}

/* Caps `threads` by OMP_NUM_THREADS, if that is set. */
static int within_environment(int threads)
{
    const int asked = machine_threads_asked();
    return asked > 0 ? min32(asked, threads) : threads;
}

/* The number of cores for this rank. Ranks with the same affinity mask divide its cores, and all
 * ranks on a machine divide its CPU quota. `cluster` may be null. */
static int own_cores(const struct cluster *cluster)
{
    if (!cluster)
        return machine_cores();
    return min32(portion_count(cluster->cores, machine_cores()),
                 portion_count(cluster->node, machine_within_quota(INT32_MAX)));
}

/* Fills in all of a worker request but its CPU part. Ranks that see the same devices take them in
 * turn. */
static struct worker_request device_request(const struct settings *settings, double cost)
{
    struct worker_request request = {
        .count = {[PROCESSOR_CUDA] = settings->cuda, [PROCESSOR_OPENCL] = settings->opencl},
        .names_devices = settings->names_devices,
        .any_cuda = settings->cuda == COUNT_AUTO,
        .device_megabytes = settings->device_memory,
        .scheduler = settings->scheduler > 0 ? runtime_scheduler(settings->scheduler - 1) : NULL,
        .hosting = settings->hosting};
    const bool pays = cost >= LEAST_GPU_COST || settings->offload == OFFLOAD_ALL;
    const struct portion portion =
        settings->cluster ? settings->cluster->devices : (struct portion){0, 1};
    request.ranks = portion.ranks;
    for (enum processor_kind kind = PROCESSOR_CUDA; kind < PROCESSOR_KINDS; kind++)
        request.first[kind] = settings->first_device + portion.index * request.count[kind];
    if (request.any_cuda) {
        const int all = pays && allows_starpu(settings) ? runtime_devices(PROCESSOR_CUDA) : 0;
        request.count[PROCESSOR_CUDA] = portion_count(portion, all);
        request.first[PROCESSOR_CUDA] = portion_first(portion, all);
    }
    return request;
}

int settings_threads(const struct settings *settings, double cost)
{
    if (settings->runtime == RUNTIME_INLINE ||
        (settings->runtime == RUNTIME_AUTO && cost < LEAST_PARALLEL_COST))
        return 1;
    return settings->workers == SIZE_AUTO ? within_environment(own_cores(settings->cluster))
                                          : settings->workers;
}

struct worker_request settings_workers(const struct settings *settings, double cost)
{
    struct worker_request request = device_request(settings, cost);
    const int devices = devices_in(request.count);
    const bool needs_starpu = devices > 0 || request_insists(&request);
    const int threads = settings_threads(settings, needs_starpu ? LEAST_PARALLEL_COST : cost);
    const int drivers = settings->workers == SIZE_AUTO ? devices : 0; /* each keeps a core busy */
    request.count[PROCESSOR_CPU] = max32(1, threads - drivers);

    /* Where OpenMP has bound this thread to one core, only its own threads reach the others. */
    const int places = cost >= LEAST_PARALLEL_COST ? runtime_bound_places() : 0;
    request.prefers_openmp = cost < LEAST_STARPU_COST || places > 0;
    const enum runtime runtime =
        is_spread(settings) ? RUNTIME_STARPU : runtime_for(settings->runtime, &request);
    if (runtime == RUNTIME_STARPU)
        request.count[PROCESSOR_CPU] = min32(request.count[PROCESSOR_CPU], runtime_worker_limit());
    else if (runtime == RUNTIME_OPENMP && settings->workers == SIZE_AUTO)
        request.count[PROCESSOR_CPU] =
            max32(threads, within_environment(machine_within_quota(places)));
    return request;
}

const char *settings_why_fewer(const struct settings *settings, const struct job_report *report)
{
    const bool is_auto = settings->workers == SIZE_AUTO;
    const int asked = is_auto ? machine_threads_asked() : settings->workers;
    const int ran = is_auto ? workers_in(report->workers) : report->workers[PROCESSOR_CPU];
    if (ran >= asked)
        return NULL;
    if (is_auto && ran >= own_cores(settings->cluster))
        return "OMP_NUM_THREADS is more than the cores that this process may use";
    if (report->runtime == RUNTIME_STARPU)
        return report->workers[PROCESSOR_CPU] == runtime_worker_limit()
                   ? "this StarPU was built for no more; runtime=openmp has no such limit"
                   : "the StarPU or the context that ran the tasks has no more";
    if (report->runtime == RUNTIME_OPENMP)
        return "OpenMP gave no more threads";
    return settings->runtime == RUNTIME_INLINE
               ? "runtime=inline has one"
               : "the problem is too small or too serial to gain from more, or none could start";
}

double settings_zero_tolerance(const struct settings *settings)
{
    return settings->zero_tolerance == REAL_AUTO ? USUAL_ZERO_TOLERANCE : settings->zero_tolerance;
}

spica_status settings_check(const struct settings *settings)
{
    const struct worker_request request = device_request(settings, 0);
    for (enum processor_kind kind = PROCESSOR_CUDA; kind < PROCESSOR_KINDS; kind++)
        if (request.count[kind] > 0 && !runtime_supports(kind))
            return FAIL(SPICA_ERROR_RESOURCE, "%s is %d, but Spica was built without it",
                        processor_kind_name(kind), request.count[kind]);
    if (settings->runtime == RUNTIME_OPENMP && !SPICA_HAVE_OPENMP)
        return FAIL(SPICA_ERROR_RESOURCE, "runtime is openmp, but Spica was built without it");
    if (!allows_starpu(settings) && request_insists(&request))
        return FAIL(SPICA_ERROR_ARGUMENT,
                    "devices, scheduling contexts and policies need runtime=starpu or auto");
    if (!allows_starpu(settings) && is_spread(settings))
        return FAIL(SPICA_ERROR_ARGUMENT, "several ranks need runtime=starpu or auto");
    return SPICA_OK;
}

uint64_t settings_hash(const struct settings *settings)
{
    const double shared[] = {settings->ordering,  settings->reproducible,   settings->nemin,
                             settings->tile,      settings->prune,          settings->kind,
                             settings->kernels,   settings->scaling,        settings->pivoting,
                             settings->threshold, settings->zero_tolerance, settings->perturbation,
                             settings->refine,    settings->accuracy,       settings->check,
                             settings->verify,    settings->least_norm,     settings->postorder};
    return hash_bytes(0, shared, sizeof shared);
}
