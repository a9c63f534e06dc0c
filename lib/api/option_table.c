/* Every option's name, scope, accepted values, default and help text. */
#include "lib/api/option_table.h"

#include "base/numbers.h"
#include "lib/settings.h"

#include <limits.h>

/* One entry. `field` names both the option and its member of struct settings, and `scope` is the
 * first phase that reads it. The last arguments are its type and, for a number, its range. */
#define OPTION(field, scope, values, initial, help, ...)                                           \
    {                                                                                              \
        {#field, values, initial, help, SPICA_SCOPE_##scope},                                      \
            .offset = offsetof(struct settings, field), .type = __VA_ARGS__                        \
    }
#define BETWEEN(low, high) .least = (low), .most = (high)

/* A word is stored as its index, so the words of an option must be in the order of its enum. */
static const struct option_entry table[] = {
    OPTION(kind, FACTOR, "auto|spd|indefinite", "auto",
           "spd is Cholesky, indefinite is LDL^T; auto is Cholesky if that succeeds", OPTION_WORD),
    OPTION(ordering, ANALYSIS, "auto|scotch|metis|levels|multilevel|amd|natural|matching", "auto",
           "the fill-reducing ordering; auto goes by predicted time", OPTION_WORD),
    OPTION(scaling, FACTOR, "auto|none|equilibrate|matching", "auto",
           "symmetric scaling by powers of two; auto scales for LDL^T only", OPTION_WORD),
    OPTION(pivoting, FACTOR, "aptp|tpp|strict|relaxed|restricted|static", "aptp",
           "how LDL^T chooses its pivots", OPTION_WORD),
    OPTION(threshold, FACTOR, "X", "0.01", "u: pivots keep the entries of L within 1/u",
           OPTION_REAL, BETWEEN(0, 0.5)),
    OPTION(zero_tolerance, FACTOR, "auto|X", "auto",
           "a column of the scaled matrix with no larger entry left is a zero pivot; auto tests "
           "for null vectors instead",
           OPTION_REAL, BETWEEN(0, 0.125)),
    OPTION(perturbation, FACTOR, "X", "1e-08",
           "static pivoting makes smaller pivots of the scaled matrix this large", OPTION_REAL,
           BETWEEN(1e-300, 1)),
    OPTION(reproducible, ANALYSIS, "off|ordered|extended|quad", "off",
           "how to get the same bits from every run", OPTION_WORD),
    OPTION(nemin, ANALYSIS, "auto|N", "auto",
           "merge a supernode into its parent if both have fewer columns; auto uses a cost model",
           OPTION_INTEGER, BETWEEN(1, INT_MAX)),
    OPTION(tile, ANALYSIS, "auto|N", "auto", "the most columns in a tile", OPTION_INTEGER,
           BETWEEN(2, 1 << 14)),
    OPTION(prune, ANALYSIS, "auto|off|N", "auto",
           "the most columns in a subtree that runs as one task", OPTION_INTEGER,
           BETWEEN(1, INT_MAX)),
    OPTION(workers, FACTOR, "auto|N", "auto",
           "CPU workers; auto is the cores that the affinity mask and the cgroup allow, at most "
           "OMP_NUM_THREADS, less one for each device",
           OPTION_INTEGER, BETWEEN(1, 1 << 14)),
    OPTION(runtime, FACTOR, "auto|starpu|openmp|inline", "auto",
           "who runs the tasks; auto goes by the problem's size, the workers and the devices",
           OPTION_WORD),
    OPTION(scheduler, FACTOR, "auto|NAME", "auto",
           "StarPU's scheduling policy; auto is lws, or dmdas with devices", OPTION_SCHEDULER),
    OPTION(cuda, FACTOR, "auto|N", "auto", "CUDA devices; auto is all of them, from 1e10 flops on",
           OPTION_INTEGER, BETWEEN(0, 1024)),
    OPTION(opencl, FACTOR, "N", "0", "OpenCL devices", OPTION_INTEGER, BETWEEN(0, 1024)),
    OPTION(offload, FACTOR, "auto|all", "auto",
           "all runs on a device every task that can; auto leaves it to the scheduler",
           OPTION_WORD),
    OPTION(device_memory, FACTOR, "auto|N", "auto",
           "the most MB of each device that tiles may take; auto is 90% of it", OPTION_INTEGER,
           BETWEEN(1, INT_MAX)),
    OPTION(kernels, FACTOR, "auto|avx512|avx2|neon|portable|blas", "auto",
           "the CPU kernels; auto is the widest that the processor runs", OPTION_WORD),
    OPTION(memory_limit, FACTOR, "auto|N", "auto",
           "the most MB that a factorization may take; auto is the machine's or the cgroup's",
           OPTION_INTEGER, BETWEEN(1, INT_MAX)),
    OPTION(profile, FACTOR, "off|on", "off",
           "record where and when each task of a factorization runs", OPTION_WORD),
    OPTION(refine, SOLVE, "N", "20", "the most steps of iterative refinement; 0 for none",
           OPTION_INTEGER, BETWEEN(0, 1000)),
    OPTION(accuracy, SOLVE, "X", "1e-11", "a solve whose backward error stays above this fails",
           OPTION_REAL, BETWEEN(0, 1)),
    OPTION(check, SOLVE, "on|off", "on",
           "off skips the residual, and with it refinement and the backward error", OPTION_WORD),
    OPTION(least_norm, SOLVE, "off|on", "off",
           "on gives a singular system its solution of least 2-norm", OPTION_WORD),
    OPTION(verify, FACTOR, "auto|always|off", "auto",
           "when to verify the inertia; auto does if a pivot is suspect or inertia_sure is read",
           OPTION_WORD),
    OPTION(postorder, ANALYSIS, "on|off", "on",
           "off keeps a given or natural order exactly, as far as pivoting allows", OPTION_WORD),
};

const struct option_entry *option_entry(int index)
{
    return index >= 0 && index < COUNT_OF(table) ? &table[index] : NULL;
}

const spica_description *spica_describe_option(int index)
{
    return option_entry(index) ? &option_entry(index)->description : NULL;
}
