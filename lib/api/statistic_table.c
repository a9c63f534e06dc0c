/* Every statistic's name, scope, type and help text, and the code that reads it. A helper that
 * finds no value for its statistic sets the query's status. */
#include "lib/api/statistic_table.h"

#include "base/machine.h"
#include "base/status.h"
#include "config.h"
#include "lib/api/arithmetic.h"
#include "lib/api/text.h"
#include "lib/singular/verify.h"
#include "lib/storage/digest.h"
#include "runtime/graph.h"

#include <math.h>
#include <stdio.h>

static const char *const ordering_names[] = {
    [ORDERING_SCOTCH] = "scotch",   [ORDERING_METIS] = "metis",
    [ORDERING_LEVELS] = "levels",   [ORDERING_AMD] = "amd",
    [ORDERING_NATURAL] = "natural", [ORDERING_MATCHING] = "matching",
    [ORDERING_GIVEN] = "given",     [ORDERING_MULTILEVEL] = "multilevel",
};

static const char *const scaling_names[] = {
    [SCALING_NONE] = "none",
    [SCALING_EQUILIBRATE] = "equilibrate",
    [SCALING_MATCHING] = "matching",
    [SCALING_GIVEN] = "given",
};

static const char *const runtime_names[] = {
    [RUNTIME_STARPU] = "starpu", [RUNTIME_OPENMP] = "openmp", [RUNTIME_INLINE] = "inline"};

/* The entries of L in the supernodes' trapezoids, explicit zeros included. A Schur block is not
 * part of L. */
static int64_t amalgamated_entries(const struct tree *tree)
{
    int64_t entries = 0;
    for (int32_t s = 0; s < tree->nodes; s++)
        entries +=
            tree_keeps(tree, s) ? 0 : trapezoid_size(tree->node[s].rows, tree->node[s].columns);
    return entries;
}

/* Hashes the factor. With MPI this is collective. */
static void write_digest(struct query *q)
{
    uint64_t digest = 0;
    q->status =
        cluster_finish(q->factor->settings.cluster, layout_digest(&q->factor->layout, &digest));
    format_digest(digest, q->text);
}

/* Returns `value`, and fails the query if the solve ran with check=off and so has no residual. */
static double checked(struct query *q, double value)
{
    if (isnan(q->solve.backward_error))
        q->status = FAIL(SPICA_ERROR_STATE, "check=off leaves the backward error unknown");
    return value;
}

/* Returns an amount of data that has moved, and fails the query if that was not counted. */
static double counted(struct query *q, double moved)
{
    if (isnan(moved))
        q->status = FAIL(SPICA_ERROR_STATE, "in the application's StarPU, this needs profile=on");
    return moved;
}

/* Why the factorization had fewer CPU workers than were asked for, or "none". */
static const char *why_fewer(const struct query *q)
{
    const char *reason = settings_why_fewer(&q->factor->settings, &q->factor->report);
    return reason ? reason : "none";
}

/* Why the inertia is unsure, or DOUBT_NONE. If verification is still pending, this runs it. */
static enum doubt doubt_of(struct query *q)
{
    enum doubt doubt;
    const fenv_t callers = enter_default_arithmetic();
    q->status = leave_default_arithmetic(&callers, verified_doubt(q->factor, &doubt));
    return doubt;
}

/* Lists those of the kernel sets from `first` to `last`, inclusive, that can run here. */
static void list_kernels(struct query *q, enum kernel_set first, enum kernel_set last)
{
    const struct kernels *kernels;
    for (enum kernel_set set = first; set <= last; set++)
        if (kernels_select(set, &kernels) == SPICA_OK)
            append_word(q->text, kernels->name);
}

static void list_schedulers(struct query *q)
{
    for (int i = 0; runtime_scheduler(i); i++)
        append_word(q->text, runtime_scheduler(i));
}

static void list_devices(struct query *q)
{
    for (enum processor_kind kind = 0; kind < PROCESSOR_KINDS; kind++)
        if (runtime_supports(kind))
            append_word(q->text, processor_kind_name(kind));
}

/* Returns `value`, and fails the query unless the factorization ran with profile=on. */
static double profiled(struct query *q, double value)
{
    if (q->factor->profile.tasks == 0)
        q->status = FAIL(SPICA_ERROR_STATE, "this needs a factorization with profile=on");
    return value;
}

static struct breakdown breakdown(struct query *q)
{
    struct breakdown result;
    q->status = factor_breakdown(q->factor, &result);
    profiled(q, 0);
    return result;
}

/* The runtime efficiency is the workers' time in tasks over their time in tasks and in the runtime.
 * The pipeline efficiency is the latter time over their total time, idling included. */
static double efficiency(struct query *q, bool of_pipeline)
{
    const struct job_report *report = &q->factor->report;
    const struct breakdown spent = breakdown(q);
    const double busy = spent.tasks + spent.runtime;
    return of_pipeline ? busy / (workers_in(report->workers) * report->seconds)
                       : spent.tasks / busy;
}

/* Names the runtime that `auto` takes when all cores are wanted, with the figures that decide
 * it. */
static void explain_runtime(struct query *q)
{
    const struct worker_request request = {.count[PROCESSOR_CPU] = machine_cores()};
    const enum runtime runtime = runtime_for(RUNTIME_AUTO, &request);
    snprintf(q->text, sizeof q->text,
             "%s: StarPU was built for %d CPU workers, and there are %d cores",
             runtime_names[runtime], runtime_worker_limit(), machine_cores());
}

/* Shorthands for the list below, in which `q` is the query. */
#define NUMBER(value) q->number = (double)(value)
#define REPORT (q->factor->report)
#define SUMS (q->factor->rounding)
#define TALLY (q->factor->tally)
#define WORDS(value) append_word(q->text, value)

/* X(name, scope, type, statement that reads it, help). The list is expanded twice: into a function
 * for each statistic, and into the table. */
#define STATISTICS(X)                                                                              \
    X(version, SYSTEM, text, WORDS(SPICA_VERSION), "the library's version")                        \
    X(cores, SYSTEM, integer, NUMBER(machine_cores()), "the cores that this thread may use")       \
    X(memory_mb, SYSTEM, real, NUMBER(machine_memory() / 1e6), "the memory that it may use")       \
    X(default_kernels, SYSTEM, text, list_kernels(q, KERNELS_AUTO, KERNELS_AUTO),                  \
      "the kernels that auto takes")                                                               \
    X(kernels_available, SYSTEM, text, list_kernels(q, KERNELS_AUTO + 1, KERNELS_BLAS),            \
      "the kernels that run here")                                                                 \
    X(orderings, SYSTEM, text,                                                                     \
      WORDS(SPICA_HAVE_METIS ? "scotch metis levels multilevel amd natural matching"               \
                             : "scotch levels multilevel amd natural matching"),                   \
      "the orderings in this build")                                                               \
    X(starpu_version, SYSTEM, text, runtime_version(q->text, sizeof q->text), "StarPU's version")  \
    X(starpu_max_workers, SYSTEM, integer, NUMBER(runtime_worker_limit()),                         \
      "the most CPU workers that this StarPU was built for")                                       \
    X(runtimes, SYSTEM, text, WORDS(SPICA_HAVE_OPENMP ? "starpu openmp inline" : "starpu inline"), \
      "the runtimes in this build")                                                                \
    X(default_runtime, SYSTEM, text, explain_runtime(q),                                           \
      "the one that auto takes for a large problem without devices, and why")                      \
    X(schedulers, SYSTEM, text, list_schedulers(q), "StarPU's scheduling policies")                \
    X(devices, SYSTEM, text, list_devices(q), "the kinds of processor that this build can use")    \
    X(cuda_devices, SYSTEM, integer, NUMBER(runtime_devices(PROCESSOR_CUDA)),                      \
      "the CUDA devices that it sees")                                                             \
    X(mpi, SYSTEM, integer, NUMBER(SPICA_HAVE_MPI), "1 if this build can run on several ranks")    \
    X(simulated, SYSTEM, integer, NUMBER(runtime_simulates()),                                     \
      "1 if StarPU was built with SimGrid, so that tasks compute nothing")                         \
    X(n, ANALYSIS, integer, NUMBER(q->analysis->pattern.n), "the order of A")                      \
    X(entries, ANALYSIS, integer, NUMBER(pattern_slots(&q->analysis->pattern)),                    \
      "entries in one triangle of A, with the whole diagonal")                                     \
    X(ordering, ANALYSIS, text, WORDS(ordering_names[q->analysis->ordering]),                      \
      "the ordering used; given is the caller's")                                                  \
    X(factor_entries, ANALYSIS, integer, NUMBER(q->analysis->factor_entries),                      \
      "the sum of the column counts of L, before amalgamation")                                    \
    X(flops, ANALYSIS, real, NUMBER(q->analysis->flops), "the sum of their squares")               \
    X(amalgamated_entries, ANALYSIS, integer, NUMBER(amalgamated_entries(&q->analysis->tree)),     \
      "entries of L after amalgamation")                                                           \
    X(amalgamated_flops, ANALYSIS, real, NUMBER(q->analysis->plan.flops),                          \
      "flops after amalgamation")                                                                  \
    X(supernodes, ANALYSIS, integer, NUMBER(q->analysis->tree.nodes),                              \
      "nodes of the assembly tree")                                                                \
    X(subtrees, ANALYSIS, integer, NUMBER(q->analysis->plan.subtrees),                             \
      "subtree tasks below the pruning line")                                                      \
    X(tiles, ANALYSIS, integer, NUMBER(q->analysis->plan.tiles), "tiles above it")                 \
    X(tile, ANALYSIS, integer, NUMBER(q->analysis->plan.tile), "the most columns in a tile")       \
    X(ranks, ANALYSIS, integer, NUMBER(q->analysis->plan.ranks), "the MPI ranks that it is for")   \
    X(predicted_mb, ANALYSIS, real,                                                                \
      NUMBER(analysis_memory(q->analysis, q->analysis->workers, false, sizeof(scalar)) / 1e6),     \
      "the memory that a Cholesky factorization will take")                                        \
    X(analyse_s, ANALYSIS, real, NUMBER(q->analysis->seconds), "seconds for the analysis")         \
    X(kind, FACTOR, text, WORDS(q->factor->layout.pivoted ? "indefinite" : "spd"),                 \
      "the factorization used")                                                                    \
    X(runtime, FACTOR, text, WORDS(runtime_names[REPORT.runtime]), "who ran its tasks")            \
    X(scheduler, FACTOR, text, WORDS(REPORT.scheduler), "StarPU's policy, or none")                \
    X(kernels, FACTOR, text, WORDS(q->factor->kernels->name), "the CPU kernels used")              \
    X(workers, FACTOR, integer, NUMBER(REPORT.workers[PROCESSOR_CPU]), "the CPU workers used")     \
    X(workers_short, FACTOR, text, WORDS(why_fewer(q)),                                            \
      "why they are fewer than were asked for, or none")                                           \
    X(cuda, FACTOR, integer, NUMBER(REPORT.workers[PROCESSOR_CUDA]), "the CUDA devices used")      \
    X(opencl, FACTOR, integer, NUMBER(REPORT.workers[PROCESSOR_OPENCL]),                           \
      "the OpenCL devices used")                                                                   \
    X(devices_short, FACTOR, text, WORDS(REPORT.devices_short[0] ? REPORT.devices_short : "none"), \
      "why devices were left out or shared between ranks, or none")                                \
    X(calibrated, FACTOR, integer, NUMBER(REPORT.calibrated),                                      \
      "1 if StarPU had measured models for all of them")                                           \
    X(scaling, FACTOR, text, WORDS(scaling_names[q->factor->scaler.method]),                       \
      "the scaling used; given is the caller's")                                                   \
    X(positive, FACTOR, integer,                                                                   \
      NUMBER(analysis_interior(q->analysis) - TALLY.negative - TALLY.zero),                        \
      "positive eigenvalues")                                                                      \
    X(negative, FACTOR, integer, NUMBER(TALLY.negative), "negative eigenvalues")                   \
    X(zero, FACTOR, integer, NUMBER(TALLY.zero), "zero eigenvalues")                               \
    X(inertia_sure, FACTOR, integer, NUMBER(doubt_of(q) == DOUBT_NONE),                            \
      "1 if these counts are verified, which reading it may take a few solves to do")              \
    X(inertia_doubt, FACTOR, text, WORDS(doubt_reason(doubt_of(q))), "why they are not, or none")  \
    X(rank, FACTOR, integer, NUMBER(analysis_interior(q->analysis) - TALLY.zero),                  \
      "the order less the zero pivots")                                                            \
    X(delayed, FACTOR, integer, NUMBER(TALLY.delayed),                                             \
      "columns delayed to a parent, counted each time")                                            \
    X(two_by_two, FACTOR, integer, NUMBER(TALLY.pairs), "2x2 pivots")                              \
    X(failed_columns, FACTOR, integer, NUMBER(TALLY.failed),                                       \
      "columns that a posteriori pivoting passed to its fallback")                                 \
    X(perturbed, FACTOR, integer, NUMBER(TALLY.perturbed), "pivots that static pivoting changed")  \
    X(largest_l, FACTOR, real, NUMBER(TALLY.largest),                                              \
      "the largest magnitude below the diagonal of L in LDL^T; 0 for Cholesky")                    \
    X(actual_entries, FACTOR, integer,                                                             \
      NUMBER(q->factor->layout.pivoted ? TALLY.entries : amalgamated_entries(&q->analysis->tree)), \
      "entries of L after amalgamation and delays")                                                \
    X(actual_flops, FACTOR, real, NUMBER(TALLY.flops), "flops after amalgamation and delays")      \
    X(log_determinant, FACTOR, real, NUMBER(factor_determinant(q->factor).log_magnitude),          \
      "the logarithm of the magnitude of det A")                                                   \
    X(determinant_sign, FACTOR, integer, NUMBER(factor_determinant(q->factor).sign),               \
      "its sign: 1, -1 or 0")                                                                      \
    X(factor_digest, FACTOR, text, write_digest(q),                                                \
      "a hash of the bits of L, D and the order; it reads the whole factor, on all ranks "         \
      "together")                                                                                  \
    X(sums_cancel, FACTOR, integer, NUMBER(SUMS.cancel),                                           \
      "doubtful extended sums that the drop tolerance settled")                                    \
    X(sums_boundary, FACTOR, integer, NUMBER(SUMS.boundary), "those that the shift settled")       \
    X(sums_remain, FACTOR, integer, NUMBER(SUMS.remain),                                           \
      "those that remained; any makes the factorization run again with exact sums")                \
    X(tasks, FACTOR, integer,                                                                      \
      NUMBER(REPORT.tasks[PROCESSOR_CPU] + REPORT.tasks[PROCESSOR_CUDA] +                          \
             REPORT.tasks[PROCESSOR_OPENCL]),                                                      \
      "tasks of the factorization")                                                                \
    X(tasks_cpu, FACTOR, integer, NUMBER(REPORT.tasks[PROCESSOR_CPU]),                             \
      "those that ran on the CPU")                                                                 \
    X(tasks_cuda, FACTOR, integer, NUMBER(REPORT.tasks[PROCESSOR_CUDA]), "those on CUDA devices")  \
    X(tasks_opencl, FACTOR, integer, NUMBER(REPORT.tasks[PROCESSOR_OPENCL]),                       \
      "those on OpenCL devices")                                                                   \
    X(makespan_s, FACTOR, real, NUMBER(REPORT.seconds),                                            \
      "seconds from the first task's submission until the last is done")                           \
    X(launches, FACTOR, integer, NUMBER(q->factor->use.launches),                                  \
      "kernels and library calls on this rank's devices")                                          \
    X(moved_mb, FACTOR, real, NUMBER(profiled(q, q->factor->use.moved / 1e6)),                     \
      "what went to, from and between devices; needs profile=on")                                  \
    X(task_s, FACTOR, real, NUMBER(breakdown(q).tasks),                                            \
      "seconds in tasks, over all workers; this and the next four need profile=on too")            \
    X(critical_path_s, FACTOR, real, NUMBER(breakdown(q).critical_path),                           \
      "their time on any number of workers")                                                       \
    X(submit_s, FACTOR, real, NUMBER(profiled(q, q->factor->profile.submit_seconds)),              \
      "the processor time that it took to submit them")                                            \
    X(runtime_efficiency, FACTOR, real, NUMBER(efficiency(q, false)),                              \
      "the time in tasks over that in tasks and in the runtime")                                   \
    X(pipeline_efficiency, FACTOR, real, NUMBER(efficiency(q, true)),                              \
      "the time in both over all the workers' time")                                               \
    X(used_mb, FACTOR, real, NUMBER(q->factor->bytes / 1e6), "the memory that it took")            \
    X(factor_mb, FACTOR, real, NUMBER(q->factor->held_bytes / 1e6),                                \
      "the part of that which holds L and D")                                                      \
    X(sent_mb, FACTOR, real, NUMBER(REPORT.sent / 1e6),                                            \
      "what the ranks' tasks sent each other, in all")                                             \
    X(factor_s, FACTOR, real, NUMBER(q->factor->seconds), "seconds for the factorization")         \
    X(backward_error, SOLVE, real, NUMBER(checked(q, q->solve.backward_error)),                    \
      "the largest backward error among the right-hand sides")                                     \
    X(componentwise_error, SOLVE, real, NUMBER(checked(q, q->solve.componentwise_error)),          \
      "the same with each row at its own scale")                                                   \
    X(relative_residual, SOLVE, real, NUMBER(checked(q, q->solve.relative_residual)),              \
      "the largest entry of b - A x over that of b, for the worst of them")                        \
    X(refinement_steps, SOLVE, integer, NUMBER(q->solve.refinement_steps),                         \
      "the most steps of refinement that a right-hand side took")                                  \
    X(solve_launches, SOLVE, integer, NUMBER(q->solve.use.launches),                               \
      "its kernels and library calls on this rank's devices")                                      \
    X(solve_moved_mb, SOLVE, real, NUMBER(counted(q, q->solve.use.moved / 1e6)),                   \
      "what it moved to, from and between them")                                                   \
    X(solve_s, SOLVE, real, NUMBER(q->solve.seconds), "seconds for the solve")

#define READER(name, scope, type, how, help)                                                       \
    static void read_##name(struct query *q)                                                       \
    {                                                                                              \
        how;                                                                                       \
    }
STATISTICS(READER)

#define ENTRY(name, scope, type, how, help)                                                        \
    {{#name, #type, NULL, help, SPICA_SCOPE_##scope}, read_##name},
static const struct statistic_entry table[] = {STATISTICS(ENTRY)};

const struct statistic_entry *statistic_entry(int index)
{
    return index >= 0 && index < COUNT_OF(table) ? &table[index] : NULL;
}

const spica_description *spica_describe_statistic(int index)
{
    return statistic_entry(index) ? &statistic_entry(index)->description : NULL;
}
