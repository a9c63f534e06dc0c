/* The options as the library reads them, and the choices of workers that follow from them.
 * lib/api/option_table.c gives the options their names and defaults, and docs/options.md their
 * meanings. */
#ifndef SPICA_LIB_SETTINGS_H
#define SPICA_LIB_SETTINGS_H

#include "runtime/runtime.h"

/* What `auto` and `off` are stored as, where an option otherwise takes a size. */
enum { SIZE_AUTO = 0, SIZE_OFF = -1 };

/* What `auto` is stored as, where the option may be 0. */
enum { COUNT_AUTO = -1 };

/* What `auto` is stored as, where the option takes a real number. */
static const double REAL_AUTO = -1;

enum kind { KIND_AUTO, KIND_SPD, KIND_INDEFINITE };
enum scaling_method {
    SCALING_AUTO,
    SCALING_NONE,
    SCALING_EQUILIBRATE,
    SCALING_MATCHING,
    SCALING_GIVEN
};
enum reproducible {
    REPRODUCIBLE_OFF,
    REPRODUCIBLE_ORDERED,
    REPRODUCIBLE_EXTENDED,
    REPRODUCIBLE_QUAD
};
enum verify { VERIFY_AUTO, VERIFY_ALWAYS, VERIFY_OFF };
enum postorder { POSTORDER_ON, POSTORDER_OFF };
enum check { CHECK_ON, CHECK_OFF };
enum offload { OFFLOAD_AUTO, OFFLOAD_ALL };

/* A field has the name of its option. Choices are stored as ints, each with the values of the enum
 * that its comment names. */
struct settings {
    int ordering;     /* enum ordering */
    int reproducible; /* enum reproducible */
    int postorder;    /* enum postorder */
    int nemin, tile, prune;
    int workers;

    int kind;         /* enum kind */
    int runtime;      /* enum runtime */
    int scheduler;    /* 0 for auto, else 1 + its number in runtime_scheduler() */
    int kernels;      /* enum kernel_set */
    int memory_limit; /* in MB */
    int profile;      /* 1 for on */

    int cuda, opencl;
    int offload;       /* enum offload */
    int device_memory; /* in MB */

    int scaling;  /* enum scaling_method */
    int pivoting; /* enum pivoting */
    double threshold, zero_tolerance, perturbation;
    int verify; /* enum verify */

    int refine;
    double accuracy;
    int check;      /* enum check */
    int least_norm; /* 1 for on */

    struct progress progress; /* the caller's progress callback */
    struct hosting hosting;   /* the application's own StarPU context or policy, if any */
    struct cluster *cluster;  /* the MPI ranks that share the problem, or null */

    /* Only the self-test sets these two. */
    int first_device;   /* the number of the first device to take */
    bool names_devices; /* no other device may replace one that will not open */
    uint64_t cpu_types; /* a bit for each enum task_type that must stay on the CPU */
};

/* The number of CPU threads for a problem of the given cost, in flops (see base/cost.h). */
int settings_threads(const struct settings *settings, double cost);

/* The CPU workers, devices and scheduler to ask the runtime for, for a problem of that cost. */
struct worker_request settings_workers(const struct settings *settings, double cost);

/* A static string that says why the job of `report` had fewer workers than the option `workers` or
 * OMP_NUM_THREADS asks for. Null if it had enough. */
const char *settings_why_fewer(const struct settings *settings, const struct job_report *report);

/* The zero tolerance that a factorization starts with. */
double settings_zero_tolerance(const struct settings *settings);

/* Fails with SPICA_ERROR_ARGUMENT if options rule each other out, and with SPICA_ERROR_RESOURCE if
 * they need something that this build lacks. */
spica_status settings_check(const struct settings *settings);

/* A hash of the options that all ranks must agree on: those that can change a result. */
uint64_t settings_hash(const struct settings *settings);

#endif
