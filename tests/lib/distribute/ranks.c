#include "tests/lib/distribute/ranks.h"

int rank, ranks;

/* LeakSanitizer's, and null without it. */
void ignore_leaks(void) __asm__("__lsan_disable") __attribute__((weak));
void heed_leaks(void) __asm__("__lsan_enable") __attribute__((weak));
void check_for_leaks(void) __asm__("__lsan_do_leak_check") __attribute__((weak));

void ranks_begin(int thread_level)
{
    int provided;
    if (ignore_leaks)
        ignore_leaks();
    MPI_Init_thread(NULL, NULL, thread_level, &provided);
    if (heed_leaks)
        heed_leaks();
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    setenv("CMOCKA_TEST_ABORT", "1", 1);
    if (rank > 0 && !freopen("/dev/null", "w", stdout))
        abort();
}

/* Leaks are looked for while MPI is up, since it loses track of its own memory as it ends. */
int ranks_end(int failed)
{
    spica_stop_workers();
    if (check_for_leaks)
        check_for_leaks();
    MPI_Finalize();
    return failed;
}

static bool is_first(MPI_Comm communicator)
{
    int own;
    MPI_Comm_rank(communicator, &own);
    return own == 0;
}

spica_factor *empty_factor_on(MPI_Comm communicator, const struct sparse *a, const char *settings)
{
    const spica_matrix view = sparse_view(a);
    spica_options *options = options_of(settings);
    spica_analysis *analysis;
    spica_factor *factor;
    assert_ok(
        spica_mpi_analyse(communicator, is_first(communicator) ? &view : NULL, options, &analysis));
    assert_ok(spica_factor_create(analysis, NULL, &factor));
    spica_analysis_free(analysis);
    spica_options_free(options);
    return factor;
}

spica_status refactor_on(MPI_Comm communicator, spica_factor *factor, const struct sparse *a)
{
    return is_first(communicator) ? refactor(factor, a) : spica_factorize(factor, NULL);
}

spica_factor *factor_on(MPI_Comm communicator, const struct sparse *a, const char *settings)
{
    spica_factor *factor = empty_factor_on(communicator, a, settings);
    if (refactor_on(communicator, factor, a) < 0)
        STOP_TEST("with \"%s\": %s", settings, spica_message());
    return factor;
}

struct digests digests_on(MPI_Comm communicator, const spica_factor *factor, const struct sparse *a)
{
    return digests_given(factor, a, is_first(communicator));
}

double sum_of_ranks(double value)
{
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return value;
}

double most_of_ranks(double value)
{
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return value;
}
