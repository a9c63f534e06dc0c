/* What the runtimes may not do to the process. Each case runs in a new copy of this program, which
 * has not started any yet. */
#include "base/hash.h"
#include "base/machine.h"
#include "config.h"
#include "kernels/cpu/openblas.h"
#include "tests/support/problems.h"

#include <dirent.h>
#include <fenv.h>
#include <locale.h>
#include <sched.h>
#include <signal.h>
#include <starpu.h>
#include <sys/wait.h>
#include <unistd.h>

static void solve_with(const char *settings, const char *runtime)
{
    struct sparse a = model_problem("lap3d", 8);
    spica_factor *factor = factor_of(&a, settings);
    assert_statistic_is(factor, "runtime", runtime);
    assert_at_most(solve_error(factor, &a), 1e-15);
    spica_factor_free(factor);
    sparse_free(&a);
}

static void plain(void)
{
    if (SPICA_HAVE_OPENMP)
        solve_with("runtime=openmp tile=32", "openmp");
    solve_with("runtime=starpu tile=32", "starpu");
}

static void one_worker(void)
{
    solve_with("runtime=starpu tile=32 workers=1", "starpu");
}

static void lazy(void)
{
    solve_with("", "inline");
    assert_false(starpu_is_initialized());
}

static uint64_t environment_hash(void)
{
    uint64_t hash = 0;
    for (char **entry = environ; *entry; entry++)
        hash = hash_bytes(hash, *entry, strlen(*entry));
    return hash;
}

static void untouched(void)
{
    const int signals[] = {SIGINT, SIGSEGV, SIGABRT, SIGTRAP, SIGTERM};
    for (int i = 0; i < COUNT_OF(signals); i++)
        signal(signals[i], SIG_IGN);
    cpu_set_t before, after;
    sched_getaffinity(0, sizeof before, &before);
    assert_ok(openblas_load());
    openblas.set_threads(2);
    const uint64_t environment = environment_hash();
    fesetround(FE_UPWARD);
    const locale_t locale = uselocale((locale_t)0);
    solve_with("runtime=starpu tile=32 kernels=blas", "starpu");
    solve_with("runtime=inline kernels=blas", "inline");
    if (SPICA_HAVE_OPENMP)
        solve_with("runtime=openmp tile=32 kernels=blas", "openmp");
    assert_ptr_equal(uselocale((locale_t)0), locale);
    assert_int_equal(fegetround(), FE_UPWARD);
    assert_int_equal(openblas.get_threads(), 2);
    assert_int_equal(environment_hash(), environment);
    sched_getaffinity(0, sizeof after, &after);
    assert_true(CPU_EQUAL(&before, &after));
    sigset_t blocked;
    pthread_sigmask(SIG_SETMASK, NULL, &blocked);
    for (int i = 0; i < COUNT_OF(signals); i++)
        assert_true(!sigismember(&blocked, signals[i]) && signal(signals[i], SIG_DFL) == SIG_IGN);
}

/* Starting the workers, and each ordering, may draw random numbers of their own. */
static void random_numbers(void)
{
    static char state[256];
    initstate(5, state, sizeof state);
    const long first = random(), second = random(), third = lrand48();
    initstate(5, state, sizeof state);
    unsigned short zeros[3] = {0};
    const unsigned short *drawn = seed48(zeros);
    assert_true(drawn[0] || drawn[1] || drawn[2]);
    assert_int_equal(random(), first);
    plain();
    solve_with("runtime=starpu tile=32 scheduler=dmda ordering=scotch", "starpu");
    assert_int_equal(random(), second);
    assert_int_equal(lrand48(), third);
}

/* A spinning worker is always runnable, which the kernel shows as state R. */
static int runnable_threads(void)
{
    int count = 0;
    DIR *threads = opendir("/proc/self/task");
    for (struct dirent *entry; threads && (entry = readdir(threads));) {
        char path[300], state = 0;
        snprintf(path, sizeof path, "/proc/self/task/%s/stat", entry->d_name);
        FILE *file = entry->d_name[0] == '.' ? NULL : fopen(path, "r");
        count += file && fscanf(file, "%*s (%*[^)]) %c", &state) == 1 && state == 'R';
        if (file)
            fclose(file);
    }
    if (threads)
        closedir(threads);
    return count;
}

static void asleep(void)
{
    plain();
    for (int tries = 0; tries < 1000 && runnable_threads() > 1; tries++)
        usleep(10000);
    assert_int_equal(runnable_threads(), 1);
}

static int count_threads(void)
{
    int count = -2;
    DIR *threads = opendir("/proc/self/task");
    while (threads && readdir(threads))
        count++;
    if (threads)
        closedir(threads);
    return count;
}

/* Then the processor time cannot exceed the time on the clock. */
static void many_small_solves(void)
{
    struct sparse a = model_problem("lap2d", 10);
    spica_factor *factor = factor_of(&a, "");
    const int threads = count_threads();
    for (int round = 0; round < 10000; round++)
        assert_ok(spica_solve(factor, 1, a.value, a.n, a.value + a.n, a.n));
    assert_int_equal(count_threads(), threads);
    assert_false(starpu_is_initialized());
    spica_factor_free(factor);
    sparse_free(&a);
}

/* Were it bound, each such process on a node would take the same core. */
static void fewer_workers_than_cores(void)
{
    cpu_set_t callers;
    sched_getaffinity(0, sizeof callers, &callers);
    solve_with("runtime=starpu tile=32 workers=1", "starpu");
    DIR *threads = opendir("/proc/self/task");
    for (struct dirent *entry; threads && (entry = readdir(threads));) {
        cpu_set_t own;
        if (entry->d_name[0] != '.' &&
            sched_getaffinity((pid_t)strtol(entry->d_name, NULL, 10), sizeof own, &own) == 0)
            assert_true(machine_cores() == 1 || CPU_EQUAL(&own, &callers));
    }
    assert_true(threads && closedir(threads) == 0);
}

static void one_core(void)
{
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    plain();
    assert_int_equal(starpu_cpu_worker_get_count(), 1);
    solve_with("runtime=starpu tile=32 workers=3", "starpu");
    assert_int_equal(starpu_cpu_worker_get_count(), 3);
}

static void forked(void)
{
    struct sparse a = model_problem("lap3d", 8);
    spica_factor *factor = factor_of(&a, "runtime=starpu tile=32");
    const pid_t child = fork();
    assert_ok(refactor(factor, &a));
    assert_statistic_is(factor, "runtime", child == 0 ? "inline" : "starpu");
    assert_at_most(solve_error(factor, &a), 1e-15);
    spica_factor_free(factor);
    sparse_free(&a);
    if (child == 0)
        _exit(0);
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

/* Ours first, then the application's, with one factor throughout. */
static void shared_with_the_application(void)
{
    struct sparse a = model_problem("lap3d", 8);
    spica_factor *factor = factor_of(&a, "runtime=starpu tile=32 workers=2");
    spica_stop_workers();
    assert_false(starpu_is_initialized());

    char home[] = "starpu-XXXXXX";
    assert_true(mkdtemp(home) && setenv("STARPU_HOME", home, 1) == 0);
    assert_int_equal(starpu_init(NULL), 0);
    remove_tree(home);
    assert_ok(refactor(factor, &a));
    assert_statistic_is(factor, "workers", "1");
    assert_statistic_is(factor, "runtime", "starpu");
    starpu_shutdown();
    assert_false(starpu_is_initialized());

    assert_at_most(solve_error(factor, &a), 1e-15);
    spica_factor_free(factor);
    sparse_free(&a);
}

/* Stands in for a driver that sets a variable while StarPU starts. */
int starpu_init(struct starpu_conf *conf)
{
    if (getenv("SET_WHILE_STARTING"))
        setenv("SET_BY_A_DRIVER", "1", 1);
    return starpu_initialize(conf, NULL, NULL);
}

static void setting_a_variable(void)
{
    setenv("SET_WHILE_STARTING", "1", 1);
    plain();
    assert_true(getenv("SET_WHILE_STARTING") && !getenv("SET_BY_A_DRIVER"));
    assert_true(!getenv("STARPU_SILENT") && !getenv("STARPU_SCHED"));
}

static const struct scenario {
    const char *name;
    void (*run)(void);
    char *environment[4];
} scenarios[] = {
    {"an_empty_environment", plain, {NULL}},
    {"a_home_that_cannot_be_written", plain, {"HOME=/proc", "TMPDIR=/proc", "STARPU_HOME=/proc"}},
    {"a_damaged_starpu_directory", plain, {"STARPU_PERF_MODEL_DIR=/dev/null", "STARPU_SCHED=none"}},
    {"variables_meant_for_another_starpu",
     one_worker,
     {"STARPU_MAIN_THREAD_BIND=1", "STARPU_DISABLE_KERNELS=1", "STARPU_DISPLAY_BINDINGS=1"}},
    {"small_problems_never_start_it", lazy, {NULL}},
    {"the_callers_state_is_kept", untouched, {NULL}},
    {"the_callers_random_numbers_are_kept", random_numbers, {NULL}},
    {"many_small_solves_start_no_thread", many_small_solves, {NULL}},
    {"fewer_workers_than_cores_are_not_bound", fewer_workers_than_cores, {NULL}},
    {"workers_sleep_between_calls", asleep, {NULL}},
    {"one_core_and_more_workers_than_cores", one_core, {NULL}},
    {"the_application_may_run_starpu_too",
     shared_with_the_application,
     {"STARPU_SILENT=1", "STARPU_NCPU=1", "STARPU_NOPENCL=0"}},
    {"a_variable_set_while_starpu_starts_is_undone", setting_a_variable, {NULL}},
    {"a_forked_child_solves", forked, {NULL}},
};

/* The copy must succeed and print nothing. */
static void run_in_a_new_process(void **state)
{
    const struct scenario *scenario = *state;
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    const pid_t child = fork();
    if (child == 0) {
        /* These two keep OpenBLAS right on some processors. */
        char *environment[8] = {0};
        int count = 0;
        for (char **entry = environ; *entry && count < 3; entry++)
            if (strncmp(*entry, "OPENBLAS_CORETYPE=", 18) == 0 ||
                strncmp(*entry, "OPENBLAS_L2_SIZE=", 17) == 0)
                environment[count++] = *entry;
        memcpy(environment + count, scenario->environment, sizeof scenario->environment);
        dup2(ends[1], STDOUT_FILENO);
        dup2(ends[1], STDERR_FILENO);
        execle("/proc/self/exe", "process", scenario->name, NULL, environment);
        _exit(127);
    }
    close(ends[1]);
    char output[2000] = "";
    const ssize_t printed = read(ends[0], output, sizeof output - 1);
    close(ends[0]);
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    if (status != 0 || printed != 0)
        STOP_TEST("status %d, output: %s", status, output);
}

int main(int argc, char **argv)
{
    struct CMUnitTest tests[COUNT_OF(scenarios)];
    for (int i = 0; i < COUNT_OF(scenarios); i++) {
        if (argc > 1 && strcmp(argv[1], scenarios[i].name) == 0) {
            scenarios[i].run();
            return 0;
        }
        tests[i] = (struct CMUnitTest){scenarios[i].name, run_in_a_new_process,
                                       .initial_state = (void *)&scenarios[i]};
    }
    return argc > 1 ? 1 : cmocka_run_group_tests(tests, NULL, NULL);
}
