/* Chooses a job's scheduling context, and the CPU workers and devices in it that the job uses. */
#include "runtime/starpu/worker_set.h"

#include "base/status.h"
#include "runtime/starpu/budget.h"
#include "runtime/starpu/start.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>

/* StarPU cuts small CUDA buffers from chunks of 32 MiB, and keeps four empty ones beside the one
 * in use. */
enum { CUDA_CHUNK_BYTES = 160 << 20 };

/* Takes the context that the request names, else the thread's current one in an application's
 * StarPU, else context 0, and notes its policy. */
static spica_status find_context(struct job *job, bool ours)
{
    const struct hosting *hosting = &job->settings.workers.hosting;
    const unsigned current = ours ? 0 : starpu_sched_ctx_get_context();
    const unsigned unnamed = current < STARPU_NMAX_SCHED_CTXS ? current : 0;
    const unsigned context = hosting->has_context ? hosting->context : unnamed;
    const struct starpu_sched_policy *policy =
        context < STARPU_NMAX_SCHED_CTXS ? starpu_sched_ctx_get_sched_policy(context) : NULL;
    if (!policy)
        return FAIL(SPICA_ERROR_ARGUMENT, "StarPU has no scheduling context %u with a policy",
                    context);
    job->worker_set->context = context;
    job->worker_set->do_schedule = policy->do_schedule;
    job->worker_set->least_priority = starpu_sched_ctx_get_min_priority(context);
    job->worker_set->most_priority = starpu_sched_ctx_get_max_priority(context);
    snprintf(job->report.scheduler, sizeof job->report.scheduler, "%s",
             policy->policy_name ? policy->policy_name : "unnamed");
    return SPICA_OK;
}

/* The most processors of a kind that the job takes. It takes every CPU worker, so that an
 * application's context decides the number of cores. */
static int wanted(const struct worker_request *request, enum processor_kind kind, bool ours)
{
    if (kind == PROCESSOR_CPU)
        return INT_MAX;
    if (kind == PROCESSOR_KINDS || !runtime_supports(kind) ||
        !(ours || request->hosting.has_context))
        return 0;
    return kind == PROCESSOR_CUDA && request->any_cuda && !ours ? INT_MAX : request->count[kind];
}

/* Adds a worker to the job's set. A device `counts` in the report only for its first worker. */
static void enlist(struct job *job, int worker, enum processor_kind kind, bool counts)
{
    job->worker_set->workers[worker / 32] |= UINT32_C(1) << worker % 32;
    job->report.workers[kind] += counts;
}

static bool share_device(int one, int other)
{
    return starpu_worker_get_memory_node(one) == starpu_worker_get_memory_node(other);
}

/* Enlists the context's CPU workers, and writes the ids of the wanted device workers to `devices`.
 * Returns the number of those; several may share a device. */
static int choose_workers(struct job *job, bool ours, int *devices)
{
    int taken[PROCESSOR_KINDS] = {0};
    int count = 0;
    for (int w = 0; w < (int)starpu_worker_get_count(); w++) {
        const enum processor_kind kind = processor_kind_of(starpu_worker_get_type(w));
        const int most = wanted(&job->settings.workers, kind, ours);
        if (most == 0 || !starpu_sched_ctx_contains_worker(w, job->worker_set->context))
            continue;
        if (kind == PROCESSOR_CPU) {
            enlist(job, w, kind, true);
        } else if (count > 0 && share_device(w, devices[count - 1])) {
            devices[count++] = w;
        } else if (taken[kind] < most) {
            taken[kind]++;
            devices[count++] = w;
        }
    }
    return count;
}

/* Adds a clause to the report's account of the devices that were left out or shared. */
static void note(struct job *job, const char *clause)
{
    char *text = job->report.devices_short;
    const size_t length = strlen(text);
    if (clause[0] && !strstr(text, clause))
        snprintf(text + length, sizeof job->report.devices_short - length, "%s%s",
                 length > 0 ? "; " : "", clause);
}

/* Sets the budget of a worker's device. Only in Spica's own StarPU can it be imposed. */
static void renew_budget(const struct job *job, int worker, int sharers, bool ours)
{
    struct device_worker *record = device_worker(worker);
    const unsigned node = starpu_worker_get_memory_node(worker);
    struct device_memory memory = budget_read(node, record->withheld);
    memory.limit_is_own = job->settings.workers.device_megabytes > 0;
    memory.spare = record->free_bytes;
    memory.sharers = sharers;
    record->budget = budget_of(memory);
    if (ours)
        budget_impose(node, record->budget, &record->withheld);
}

/* The bytes of a device's memory that tasks can count on. A job that is running counts on the
 * present budget, so that is renewed only for a job that is `alone`. */
static double usable_bytes(struct job *job, int worker, bool ours, bool alone)
{
    const enum processor_kind kind = processor_kind_of(starpu_worker_get_type(worker));
    const int sharers =
        ours ? selection_sharers(&job->settings.workers, kind, start_selection()->all[kind]) : 1;
    if (sharers > 1) {
        char clause[64];
        snprintf(clause, sizeof clause, "up to %d ranks share each %s device", sharers,
                 processor_kind_name(kind));
        note(job, clause);
    }
    if (alone || device_worker(worker)->budget == 0)
        renew_budget(job, worker, sharers, ours);
    return device_worker(worker)->budget - (kind == PROCESSOR_CUDA ? CUDA_CHUNK_BYTES : 0);
}

/* Enlists the workers of one device, or says why it is of no use. */
static spica_status enlist_device(struct job *job, const int *workers, int count, bool ours,
                                  bool alone)
{
    const enum processor_kind kind = processor_kind_of(starpu_worker_get_type(*workers));
    for (int w = 0; w < count; w++)
        if (!device_worker(workers[w])->open)
            return FAIL(device_worker(workers[w])->status, "%s",
                        device_worker(workers[w])->message);
    const double bytes = usable_bytes(job, *workers, ours, alone) / count;
    if (bytes <= 0)
        return FAIL(SPICA_ERROR_MEMORY, "out of memory: StarPU needs over %.0f MB of a CUDA device",
                    megabytes(CUDA_CHUNK_BYTES));
    job->worker_set->device_bytes =
        (size_t)fmin((double)job->worker_set->device_bytes, fmin(bytes, 0x1p62));
    job->worker_set->devices |= kind == PROCESSOR_CUDA ? STARPU_CUDA : STARPU_OPENCL;
    if (kind == PROCESSOR_CUDA)
        job->cuda_device = starpu_worker_get_devid(*workers);
    job->report.calibrated &= device_worker(*workers)->model[job->settings.exact].calibrated;
    uint32_t *on_device = job->worker_set->on_device[devices_in(job->report.workers)];
    for (int w = 0; w < count; w++) {
        on_device[workers[w] / 32] |= UINT32_C(1) << workers[w] % 32;
        enlist(job, workers[w], kind, w == 0);
    }
    return SPICA_OK;
}

/* Fails if the job has no CPU worker, or fewer devices than the request insists on. */
static spica_status check_counts(const struct job *job)
{
    const char *why = job->report.devices_short;
    const struct worker_request *request = &job->settings.workers;
    const int *found = job->report.workers;
    if (found[PROCESSOR_CPU] == 0)
        return FAIL(SPICA_ERROR_RESOURCE, "the scheduling context has no CPU worker");
    if (!request->any_cuda && found[PROCESSOR_CUDA] < request->count[PROCESSOR_CUDA])
        return FAIL(SPICA_ERROR_RESOURCE, "cuda is %d, but StarPU has %d such devices%s%s",
                    request->count[PROCESSOR_CUDA], found[PROCESSOR_CUDA], why[0] ? "; " : "", why);
    if (found[PROCESSOR_OPENCL] < request->count[PROCESSOR_OPENCL])
        return FAIL(SPICA_ERROR_RESOURCE, "opencl is %d, but StarPU has %d such devices; %s",
                    request->count[PROCESSOR_OPENCL], found[PROCESSOR_OPENCL],
                    why[0] ? why : "it takes a CPU as one only with STARPU_OPENCL_ON_CPUS=1");
    return SPICA_OK;
}

spica_status worker_set_choose(struct job *job, bool ours, bool alone)
{
    *job->worker_set =
        (struct worker_set){.device_bytes = SIZE_MAX, .host = host_model(job->settings.kernels)};
    TRY(find_context(job, ours));
    int devices[STARPU_NMAXWORKERS];
    const int count = choose_workers(job, ours, devices);
    workers_open(devices, count, job->worker_set->context);
    workers_ask_memory(devices, count, job->worker_set->context, alone);
    for (enum processor_kind kind = PROCESSOR_CUDA; ours && kind < PROCESSOR_KINDS; kind++)
        if (job->settings.workers.count[kind] > 0)
            note(job, start_selection()->left_out[kind]);
    job->report.calibrated = job->worker_set->host->calibrated;
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && share_device(devices[first], devices[end]))
            end++;
        const spica_status status = enlist_device(job, devices + first, end - first, ours, alone);
        const bool dispensable = job->settings.workers.any_cuda &&
                                 starpu_worker_get_type(devices[first]) == STARPU_CUDA_WORKER;
        if (status < 0 && !dispensable)
            return status;
        if (status < 0) {
            set_message("cuda device %d was left out: %s", starpu_worker_get_devid(devices[first]),
                        spica_message());
            note(job, spica_message());
        }
    }
    return check_counts(job);
}
