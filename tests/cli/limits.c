/* The command when memory is short. */
#include "base/machine.h"
#include "base/numbers.h"
#include "config.h"
#include "tests/cli/run.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

/* Caps are in KiB, as ulimit takes them. */
enum { MIB = 1 << 10, GIB = 1 << 20, AMPLE = 256 * GIB };

/* A sanitizer maps terabytes. */
static void skip_if_sanitized(void)
{
    if (SANITIZED)
        SKIP_TEST("the sanitizers need more address space than these caps allow");
}

/* The exit status under a cap on address space: 124 after a hang. */
static int run_capped(int64_t cap, const char *arguments)
{
    char line[512];
    snprintf(line, sizeof line,
             "exec timeout -k 5 120 sh -c 'ulimit -v %" PRId64 " && exec \"$S\" %s'", cap,
             arguments);
    return finish(start(line, -1));
}

/* The least cap, to within a MiB, under which the system can load the command. */
static int64_t least_cap(void)
{
    static int64_t low = 0, high = 4 * (int64_t)GIB; /* CUDA's libraries alone map over one */
    skip_if_sanitized();
    while (high - low > MIB) {
        const int64_t cap = (low + high) / 2;
        *(run_capped(cap, "--version") == 0 ? &high : &low) = cap;
    }
    return high;
}

/* Raises the cap until the command succeeds, by finer steps where the runtimes start. */
static void climb(const char *flags)
{
    const int64_t least = least_cap();
    run("$S generate lap3d 9 -o a0 && $S generate control 5 -o a1", 0);
    int status = -1, steps = 0, refusals = 0;
    for (int64_t room = MIB / 4; room < GIB / 2 || status != 0;
         room += room / (room < 128 * (int64_t)MIB ? 2 : 5)) {
        char arguments[128];
        snprintf(arguments, sizeof arguments, "solve a%d %s --workers 2 --tile 48 --prune 60 -o x",
                 steps++ % 2, flags);
        status = run_capped(least + room, arguments);
        if (status != 0 && (status != 3 || room > AMPLE))
            STOP_TEST("%s under %" PRId64 " KiB: status %d: %s", arguments, least + room, status,
                      load_text("err"));
        refusals += status == 3;
        assert_file_has(status == 0 ? "out" : "err", status == 0 ? "backward error" : "spica: ");
        assert_int_equal(unlink("x") == 0, status == 0);
        assert_int_equal(count_files(), 4);
    }
    assert_true(refusals > 0);
}

TEST(any_cap_on_the_calling_thread)
{
    climb("--runtime inline");
}

TEST(any_cap_on_openmp)
{
    if (!SPICA_HAVE_OPENMP)
        SKIP_TEST("the build has no OpenMP");
    climb("--runtime openmp");
}

TEST(any_cap_on_starpu)
{
    climb("--runtime starpu");
}

TEST(any_cap_on_scotch_and_openblas)
{
    climb("--runtime inline --ordering scotch --kernels blas");
}

/* It loads OpenBLAS, to see whether that is there. */
TEST(any_cap_on_info)
{
    for (int64_t room = 2 * (int64_t)MIB; room < GIB; room *= 2)
        assert_int_equal(run_capped(least_cap() + room, "info"), 0);
}

TEST(an_abort_under_a_cap_is_a_want_of_resources)
{
    skip_if_sanitized();
    run("mkfifo a", 0);
    const pid_t child = start("ulimit -v 100000000 && exec $S solve a", -1);
    FILE *input = fopen("a", "w"); /* which waits for the command to open it too */
    assert_non_null(input);
    kill(child, SIGABRT);
    assert_int_equal(finish(child), 3);
    fclose(input);
    assert_file_has("err", "ulimit -v");
}

/* Each would take hundreds of megabytes or more if it were believed. */
TEST(a_lying_header_is_refused_with_no_room_to_spare)
{
    static const char *const lies[][2] = {
        {"solve f", SYMMETRIC "90000000 90000000 90000000\n1 1 1\n"},
        {"solve f", SYMMETRIC "90000000 90000000 1\n1 1 1\n"},
        {"solve f", ARRAY "90000 90000\n1\n"},
        {"solve f", "title\n1 1 1 1\npsa 90000000 90000000 90000000\n(1I20) (1I20)\n1\n"},
        {"solve a --rhs f", ARRAY "1 90000000\n1\n"},
        {"solve a --rhs f", GENERAL "1 90000000 1\n1 1 1\n"},
        {"solve a --rhs f", "title\nrhsrd NAME     r 1 90000000 1\n(1E8.1)\n1.5\n"},
    };
    const int64_t cap = least_cap() + 8 * (int64_t)MIB;
    save_text("a", SYMMETRIC "1 1 1\n1 1 1\n");
    for (int l = 0; l < COUNT_OF(lies); l++) {
        for (int gzipped = 0; gzipped < 2; gzipped++) {
            (gzipped ? save_gzipped : save_bytes)("f", lies[l][1], strlen(lies[l][1]));
            assert_int_equal(run_capped(cap, lies[l][0]), 2);
            assert_file_has("err", "spica: f:");
        }
    }
}

TEST(the_memory_limit_says_what_is_needed)
{
    run("$S generate lap3d 12 -o a && $S solve a --memory-limit 1 -o x --json", 3);
    assert_file_has("out", "\"status\": \"out_of_memory\"");
    assert_file_has("err", "the factorization needs ");
    assert_int_equal(count_files(), 3);
    run("$S solve a --memory-limit 100", 0);
}

TEST(a_model_problem_larger_than_the_machine)
{
    if (machine_memory() > 1e12)
        SKIP_TEST("the machine has room for the largest model problem");
    run("$S generate solid 890 -o x", 3);
    assert_file_has("err", "solid of size 890 needs ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(any_cap_on_the_calling_thread),
        SCRATCH_TEST(any_cap_on_openmp),
        SCRATCH_TEST(any_cap_on_starpu),
        SCRATCH_TEST(any_cap_on_scotch_and_openblas),
        SCRATCH_TEST(any_cap_on_info),
        SCRATCH_TEST(an_abort_under_a_cap_is_a_want_of_resources),
        SCRATCH_TEST(a_lying_header_is_refused_with_no_room_to_spare),
        SCRATCH_TEST(the_memory_limit_says_what_is_needed),
        SCRATCH_TEST(a_model_problem_larger_than_the_machine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
