/* The command and the example under mpirun. The argument is the example. */
#include "tests/cli/run.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The text after a key of the JSON that was printed. */
static char *value_of(const char *key)
{
    char *at = strstr(load_text("out"), key);
    if (!at)
        STOP_TEST("%s is not in %s", key, load_text("out"));
    return at + strlen(key) + strlen("\": ");
}

TEST(no_rank_of_four_holds_much_more_than_its_share)
{
    run("$S generate solid 24 -o a.mtx && $S analyse a.mtx --ranks 4 --workers 1 --json", 0);
    const double predicted = strtod(value_of("predicted_sent_mb"), NULL);
    run("$SPICA_LAUNCH 4 $S solve --mpi a.mtx --workers 1 --json", 0);
    assert_file_has("out", "\"ranks\": 4,");
    assert_at_most(strtod(value_of("backward_error"), NULL), 1e-15);
    assert_true(predicted > 0 && strtod(value_of("\"sent_mb"), NULL) == predicted);
    double all = 0, most = 0;
    char *next = value_of("factor_mb_by_rank");
    for (int r = 0; r < 4; r++) {
        const double held = strtod(next + 1, &next);
        all += held;
        most = fmax(most, held);
    }
    assert_int_equal(*next, ']');
    assert_true(all >= 8e-6 * strtod(value_of("factor_entries"), NULL));
    assert_at_most(most, 1.3 * all / 4);
}

TEST(rank_0_alone_reads_prints_and_writes)
{
    run("$S generate control 5 -o a.mtx && $S solve a.mtx --reproducible ordered --prune 30 "
        "--digest -o one.mtx | grep digests >one",
        0);
    run("$SPICA_LAUNCH 3 $S solve --mpi - --reproducible ordered --prune 30 --digest -o x.mtx "
        "--trace t.json <a.mtx >all && grep digests all | cmp - one && cmp x.mtx one.mtx",
        0);
    assert_file_has("all", "on 3 ranks");
    assert_file_has("t.json", "\"ph\": \"X\"");
    assert_string_equal(load_text("err"), "");
}

TEST(the_null_space_is_that_of_one_process)
{
    save_text("a", SYMMETRIC "4 4 6\n1 1 1\n2 1 -1\n2 2 1\n3 3 2\n4 3 4\n4 4 8\n");
    run("$S solve a --reproducible ordered --null-space one && "
        "$SPICA_LAUNCH 2 $S solve --mpi a --reproducible ordered --null-space all && cmp one all",
        0);
    assert_file_has("all", "\n4 2\n");
}

TEST(a_failure_is_told_once_with_its_exit_status)
{
    run("$S generate helmholtz 8 -o a.mtx", 0);
    const struct {
        const char *arguments, *message;
        int status;
    } cases[] = {{"a.mtx --kind spd --prune 40", "not positive definite", 1},
                 {"missing.mtx", "missing.mtx", 2},
                 {"a.mtx --nonsense", "has no option", 2},
                 {"a.mtx --profile", "cannot go with --mpi", 2},
                 {"a.mtx -o /dev/full", "/dev/full", 3}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        char line[256];
        snprintf(line, sizeof line, "$SPICA_LAUNCH 2 $S solve --mpi %s", cases[c].arguments);
        run(line, cases[c].status);
        assert_file_has("err", cases[c].message);
        assert_null(strstr(strstr(load_text("err"), "spica: ") + 1, "spica: "));
    }
}

TEST(the_example_solves_on_its_own_rows)
{
    run("$SPICA_LAUNCH 3 $EXAMPLE 12", 0);
    assert_file_has("out", "step 3 on 3 ranks: the largest temperature is 0.");
    assert_file_has("out", "the residual is below 1e-12");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(no_rank_of_four_holds_much_more_than_its_share),
        SCRATCH_TEST(rank_0_alone_reads_prints_and_writes),
        SCRATCH_TEST(the_null_space_is_that_of_one_process),
        SCRATCH_TEST(a_failure_is_told_once_with_its_exit_status),
        SCRATCH_TEST(the_example_solves_on_its_own_rows),
    };
    char *example = argc > 1 ? realpath(argv[1], NULL) : NULL;
    if (!example)
        return 1;
    setenv("EXAMPLE", example, 1);
    free(example);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
