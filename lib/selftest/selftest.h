/* The self-test: solves small problems with every task that can run there on one device, and
 * compares the results with those of one core on the calling thread. */
#ifndef SPICA_LIB_SELFTEST_SELFTEST_H
#define SPICA_LIB_SELFTEST_SELFTEST_H

#include "lib/settings.h"

/* What is tested: `count` devices of a kind from number `first` on, or StarPU's CPU workers. */
struct subject {
    enum processor_kind kind;
    int first, count;
};

/* From best to worst, but for the first two, which only a type of task can have. */
enum test_result {
    RESULT_NOT_RUN,  /* no task of this type ran anywhere */
    RESULT_CPU_ONLY, /* its tasks stayed on the CPU */
    RESULT_AGREES,
    RESULT_ERROR, /* the subject could not be used, or a call to it failed */
    RESULT_DIFFERS,
};

struct type_test {
    enum test_result result;
    int64_t tasks;       /* that ran on the subject */
    double seconds;      /* that those took */
    double core_seconds; /* that the type's tasks took on one core */
};

/* The test of one subject, with either the exact kernels of the reproducible modes or the fastest
 * ones. The first must give the bits of the CPU. */
struct subject_test {
    struct subject subject;
    bool exact;
    enum test_result result;
    char message[512];          /* the first thing that went wrong, or empty */
    struct processor processor; /* all zeros if no task ran */
    double difference;          /* the largest relative difference between two solutions */
    struct type_test type[TASK_TYPES];
};

/* Lists the subjects: the CPU, each device, and all devices of a kind together if there are
 * several. The options `cuda` and `opencl` give the number of devices, or COUNT_AUTO for all. It is
 * an error if there are fewer. The caller frees `*subjects`. */
spica_status selftest_list(const struct settings *settings, struct subject **subjects, int *count);

/* Carries out a test whose `subject` and `exact` are set, and whose other fields are zero. Of the
 * settings, it reads `workers`, `device_memory`, `scheduler`, `tile` and the progress callback.
 * What goes wrong on the subject is a result. The call fails only if it is cancelled, or if the
 * problems cannot be solved on one core either. */
spica_status selftest_run(const struct settings *settings, struct subject_test *test);

#endif
