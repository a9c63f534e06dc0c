#include "base/hash.h"
#include "base/numbers.h"
#include "lib/io/read.h"
#include "tests/cli/run.h"
#include "tests/support/problems.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define TWO_BY_TWO SYMMETRIC "2 2 3\n1 1 4\n2 1 2\n2 2 5\n"

/* The text after a key of the JSON in "out", or null. No key may come twice. */
static const char *member(const char *key)
{
    char pattern[128];
    const int length = snprintf(pattern, sizeof pattern, "\n  \"%s\": ", key);
    const char *found = strstr(load_text("out"), pattern);
    assert_false(found && strstr(found + 1, pattern));
    return found ? found + length : NULL;
}

static double number(const char *key)
{
    const char *text = member(key);
    if (!text)
        STOP_TEST("the JSON has no %s", key);
    return strtod(text, NULL);
}

static void assert_solution(int32_t n, int32_t columns, const double *expected)
{
    struct dense x;
    assert_ok(read_right_hand_sides("x", n, &x));
    assert_int_equal(x.columns, columns);
    for (int32_t e = 0; e < n * columns; e++)
        assert_at_most(fabs(x.value[e] - (expected ? expected[e] : 1)), 1e-12);
    free(x.value);
}

TEST(generate_then_solve)
{
    run("$S generate lap3d 6 -o a.gz && $S solve a.gz -o x", 0);
    assert_file_has("out", "order 216, 756 entries");
    assert_file_has("out", "216 positive, 0 negative, 0 zero");
    assert_string_equal(load_text("err"), "");
    assert_solution(216, 1, NULL);

    run("$S generate solid 2 -o - | $S solve - -o /dev/stdout | cat > x", 0);
    assert_file_has("err", "backward error");
    assert_solution(24, 1, NULL);
}

TEST(a_profile_and_a_trace)
{
    run("$S generate lap3d 8 -o a && $S solve --profile a --tile 24 --prune 30", 0);
    assert_file_has("out", "\nupdate_between ");
    assert_file_has("out", "efficiency     task ");

    run("$S solve a --tile 24 --prune 30 --runtime starpu --workers 2 --profile on --trace t "
        "--json",
        0);
    assert_true(number("task_efficiency") > 0 && number("submit_s") > 0);
    assert_file_has("out", "{\"type\": \"subtree\", \"tasks\": ");
    char line[256];
    snprintf(line, sizeof line,
             "python3 -c \"import json; events = json.load(open('t'))['traceEvents']; "
             "assert sum(e['ph'] == 'X' and e['dur'] >= 0 for e in events) == %.0f\"",
             number("tasks"));
    run(line, 0);

    run("$S solve a --trace t --json", 0);
    assert_null(member("profile"));
}

TEST(given_right_hand_sides)
{
    save_text("a", TWO_BY_TWO);
    save_text("b", "8 -4\r\n12 -2\r\n");
    run("$S solve --rhs=- --output x -- a < b", 0);
    assert_file_has("out", "2 right-hand sides");
    assert_solution(2, 2, (double[]){1, 2, -1, 0});

    save_gzipped("b", "2\n5\n", 4);
    run("cat b | $S solve a --rhs - -o x", 0);
    assert_solution(2, 1, (double[]){0, 1});
    run("echo 1 2 3 | $S solve a --rhs -", 2);
    assert_file_has("err", "standard input:1: the right-hand side is 1 by 3");
}

TEST(an_empty_system)
{
    save_text("a", SYMMETRIC "0 0 0\n");
    run("$S solve a -o x", 0);
    assert_string_equal(load_text("x"), ARRAY "0 1\n");
}

TEST(json_of_a_solve)
{
    static const char *const keys[] = {"kind",    "runtime",   "kernels",
                                       "workers", "analyse_s", "solve_s",
                                       "delayed", "tasks",     "tasks_by_device"};
    run("$S generate lap2d 5 -o a && $S solve a --json --repeat 3 --ordering=natural -o x", 0);
    assert_file_has("out", "{\n  \"status\": \"ok\",");
    assert_file_has("out", "\"ordering\": \"natural\"");
    assert_file_has("out", "\"inertia\": [25, 0, 0]");
    for (int k = 0; k < COUNT_OF(keys); k++)
        assert_non_null(member(keys[k]));
    assert_null(strstr(load_text("out"), "null"));
    assert_false(member("positive") || member("tasks_cpu") || member("factor_digest"));
    assert_true(number("n") == 25 && number("factor_entries") == 129);
    assert_true(number("flops") > 129 && number("peak_mb") > 0);
    assert_at_most(number("factor_s"), number("first_factor_s"));
    assert_at_most(number("backward_error"), 1e-15);

    struct dense x;
    char digest[64];
    assert_ok(read_right_hand_sides("x", 25, &x));
    sprintf(digest, "\"solution_digest\": \"%016" PRIx64 "\"",
            hash_bytes(0, x.value, 25 * sizeof *x.value));
    free(x.value);
    assert_file_has("out", digest);
}

TEST(analyse_and_info)
{
    save_text("a", TWO_BY_TWO);
    run("$S analyse a", 0);
    assert_file_has("out", "3 entries in L");
    run("$S analyse a --json", 0);
    assert_true(number("flops") == 5 && !member("backward_error"));
    run("$S info", 0);
    assert_file_has("out", spica_version());
    run("$S info --json", 0);
    assert_true(number("cores") >= 1 && !member("n"));
}

TEST(help_names_every_option)
{
    run("$S --version", 0);
    assert_file_has("out", spica_version());
    run("$S --help", 0);
    assert_file_has("out", "spica generate KIND SIZE");
    run("$S generate -h", 0);
    assert_file_has("out", "trefethen");
    const spica_description *option;
    save_text("a", TWO_BY_TWO);
    for (int o = 0; (option = spica_describe_option(o)); o++) {
        char flag[128], line[512];
        snprintf(flag, sizeof flag, "--%s ", option->name);
        for (char *c = flag; (c = strchr(c, '_'));)
            *c = '-';
        run("$S solve --help", 0);
        assert_file_has("out", flag);
        snprintf(line, sizeof line, "$S solve a %s '%s'", flag, option->initial);
        run(line, 0);
    }
}

TEST(mistakes_in_usage)
{
    static const char *const mistakes[][2] = {
        {"$S", "give a command"},
        {"$S factor a", "\"factor\" is not"},
        {"$S solve", "usage: spica solve MATRIX"},
        {"$S solve a b", "unexpected \"b\""},
        {"$S solve a --colour red", "no option --colour"},
        {"$S solve a --ordering best", "best"},
        {"$S solve a --ordering", "--ordering needs a value"},
        {"$S solve a -o --digest", "-o needs a value"},
        {"$S solve a --repeat 0", "--repeat must be"},
        {"$S solve a --digest=yes", "takes no value"},
        {"$S solve a --triangle left", "lower|upper|either"},
        {"$S solve - --rhs - < a", "cannot both"},
        {"$S solve a -o ./a", "would overwrite"},
        {"$S solve - -o a < a", "would overwrite"},
        {"$S solve a --trace a", "would overwrite"},
        {"$S solve a -o x --trace ./x", "cannot both write"},
        {"$S solve a -o - --trace /dev/stdout", "cannot both write"},
        {"$S solve absent", "absent: cannot open"},
        {"$S analyse a -o x", "no option -o"},
        {"$S info --workers 2", "no option --workers"},
        {"$S generate lap2d 4", "-o FILE"},
        {"$S generate lap2d -4 -o x", "the size must be"},
        {"$S generate cube 4 -o x", "lap2d, lap3d"},
    };
    save_text("a", TWO_BY_TWO);
    for (int m = 0; m < COUNT_OF(mistakes); m++) {
        run(mistakes[m][0], 2);
        assert_file_has("err", mistakes[m][1]);
        assert_string_equal(load_text("out"), "");
    }
    assert_string_equal(load_text("a"), TWO_BY_TWO);
    assert_int_equal(count_files(), 3);
}

TEST(a_numerical_failure_writes_nothing)
{
    save_text("x", "old");
    run("$S generate helmholtz 6 -o a && $S solve a --kind spd -o x --json", 1);
    assert_file_has("out", "\"status\": \"not_definite\"");
    assert_non_null(member("message"));
    assert_file_has("err", "spica: ");
    assert_string_equal(load_text("x"), "old");
    assert_int_equal(count_files(), 4);
}

TEST(a_singular_system_warns_and_an_inconsistent_one_fails)
{
    save_text("a", "%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n2 1 5\n");
    run("$S solve a --json --repeat 3", 0);
    assert_file_has("out", "\"status\": \"singular\"");
    assert_file_has("out", "\"inertia\": [1, 1, 1]");
    assert_file_has("err", "spica: warning: the matrix is singular");
    assert_file_has("err", "one of many solutions");
    assert_string_equal(strchr(load_text("err"), '\n'), "\n");
    save_text("b", "1\n1\n1\n");
    run("$S solve a --rhs b --json", 1);
    assert_file_has("out", "\"status\": \"inconsistent\"");
}

#define LOOSE_SPRINGS SYMMETRIC "3 3 5\n1 1 0.1\n2 1 -0.1\n2 2 0.3\n3 2 -0.2\n3 3 0.2\n"

TEST(the_null_space_is_written_even_if_there_is_no_solution)
{
    save_text("a", LOOSE_SPRINGS);
    run("echo 1 0 0 | $S solve a --rhs - --null-space z", 1);
    assert_file_has("err", "out of balance");
    struct dense z;
    assert_ok(read_right_hand_sides("z", 3, &z));
    assert_int_equal(z.columns, 1);
    for (int i = 0; i < 3; i++)
        assert_at_most(fabs(3 * z.value[0] * z.value[i] - 1), 1e-14);
    free(z.value);
    run("$S solve a --null-space a", 2);
    run("$S solve a --null-space x -o x", 2);

    save_text("a", TWO_BY_TWO);
    run("$S solve a --null_space=z", 0);
    assert_string_equal(load_text("z"), ARRAY "2 0\n");
}

TEST(a_singular_system_has_a_least_solution_and_a_load_is_found_for_it)
{
    save_text("a", LOOSE_SPRINGS);
    run("echo 0.1 0.1 -0.2 | $S solve a --rhs - --least-norm on -o x", 0);
    assert_solution(3, 1, (double[]){1, 0, -1});
    run("$S solve a --json", 0);
    assert_file_has("out", "\"inertia\": [2, 0, 1]");
    assert_true(number("inertia_sure") == 1 && number("relative_residual") < 1e-14);
}

TEST(the_report_says_what_was_made_up_or_fell_short)
{
    run("$S generate lap3d 20 -o a && OMP_NUM_THREADS=1,4 $S solve a --runtime starpu --json", 0);
    assert_true(number("workers") == 1);
    assert_file_has("out", "\"workers_short\": \"none\"");
    assert_file_has("out", "\"rhs\": \"made up\"");
    run("OMP_NUM_THREADS=1 $S solve a --runtime starpu --workers 3 --json", 0);
    assert_true(number("workers") == 3);
    run("OMP_NUM_THREADS=100000 $S solve a --runtime starpu", 0);
    assert_file_has("out", "fewer workers than were asked for");
    run("$S solve a --workers 3 --runtime inline", 0);
    assert_file_has("out", "fewer workers than were asked for: runtime=inline");
    assert_file_has("out", "b was made up");
    run("$S solve a --memory-limit 1", 3);
    assert_file_has("err", " MB, and memory_limit allows 1 MB");
}

TEST(a_mistyped_option_gets_the_nearest)
{
    static const char *const cases[][2] = {{"--threads 4", "--workers?"},
                                           {"--orderng=amd", "--ordering?"},
                                           {"--memory 5", "--memory-limit?"},
                                           {"--nullspace z", "--null-space?"},
                                           {"-rhs b", "--rhs?"},
                                           {"--xyzzy", "--xyzzy; see"}};
    for (int c = 0; c < COUNT_OF(cases); c++) {
        char line[100];
        snprintf(line, sizeof line, "$S solve a %s", cases[c][0]);
        run(line, 2);
        assert_file_has("err", cases[c][1]);
    }
}

TEST(the_digests_are_those_of_the_api)
{
    struct sparse a = model_problem("control", 4);
    spica_factor *factor = factor_of(&a, "reproducible=ordered");
    struct digests digests = digests_from(factor, &a);
    run("$S generate control 4 -o a && $S solve a --reproducible ordered --digest --json -o x", 0);
    struct dense x;
    assert_ok(read_right_hand_sides("x", a.n, &x));
    assert_ok(spica_digest(a.n, x.value, digests.solution, sizeof digests.solution));
    assert_memory_equal(member("factor_digest") + 1, digests.factor, 16);
    assert_memory_equal(member("solution_digest") + 1, digests.solution, 16);
    free(x.value);
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(asymmetry_is_an_error_or_a_warning)
{
    save_text("a", GENERAL "2 2 4\n1 1 4\n2 1 2\n1 2 1\n2 2 5\n");
    run("$S solve a", 2);
    assert_file_has("err", "a:5: the matrix is not symmetric");
    run("$S solve a --triangle upper", 0);
    save_text("a", GENERAL "2 2 4\n1 1 4\n2 1 2\n1 2 2.000000000000001\n2 2 5\n");
    run("$S solve a --json", 0);
    assert_file_has("err", "spica: warning: a:5:");
    assert_file_has("out", "rounding level");
}

/* Each line writes more than a kilobyte to the file $F. */
static const char *const writers[] = {
    "$S generate lap2d 30 -o $F",
    "$S solve a -o $F",
    "$S solve a --tile 8 --prune 10 --trace $F",
    "$S analyse a --svg $F",
};

static void expect_failure_to_write(const char *setup, const char *message)
{
    for (int w = 0; w < COUNT_OF(writers); w++) {
        char line[256];
        snprintf(line, sizeof line, "%s && %s", setup, writers[w]);
        run(line, 3);
        assert_file_has("err", message);
    }
}

TEST(a_failure_to_write_leaves_the_old_file)
{
    run("$S generate lap2d 30 -o a", 0);
    save_text("x", "old");
    expect_failure_to_write("F=no/x", "cannot write no/x");
    expect_failure_to_write("ulimit -f 1 && F=x", "cannot write x");
    expect_failure_to_write("ulimit -f 1 && F=new", "cannot write new");
    assert_string_equal(load_text("x"), "old");
    assert_int_equal(count_files(), 4);
}

TEST(a_full_disk_is_an_error)
{
    static const char *const printers[] = {"$S solve a", "$S solve a --json", "$S analyse a",
                                           "$S solve --help"};
    if (access("/dev/full", W_OK) != 0)
        SKIP_TEST("there is no /dev/full");
    run("$S generate lap2d 30 -o a", 0);
    expect_failure_to_write("F=/dev/full", "cannot write /dev/full: No space");
    expect_failure_to_write("F=- && exec > /dev/full", "cannot write standard output: No space");
    for (int p = 0; p < COUNT_OF(printers); p++) {
        char line[256];
        snprintf(line, sizeof line, "%s > /dev/full", printers[p]);
        run(line, 3);
        assert_file_has("err", "cannot write standard output: No space");
    }
}

TEST(json_holds_any_file_name)
{
    run("$S solve --json 'q\"\\\n\t\xc3\xa9\xf0\x9f\x98\x80|\xff|\xc0\xaf|\xed\xa0\x80|\xe2\x82'",
        2);
    assert_string_equal(load_text("out"),
                        "{\n  \"status\": \"bad_input\",\n  \"message\": "
                        "\"q\\\"\\\\\\u000a\\u0009\xc3\xa9\xf0\x9f\x98\x80|\\ufffd|\\ufffd\\ufffd|"
                        "\\ufffd\\ufffd\\ufffd|\\ufffd\\ufffd: "
                        "cannot open: No such file or directory\"\n}\n");
    run("$S solve --nonsense --json", 2);
    assert_file_has("out", "\"status\": \"bad_argument\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(generate_then_solve),
        SCRATCH_TEST(a_profile_and_a_trace),
        SCRATCH_TEST(given_right_hand_sides),
        SCRATCH_TEST(an_empty_system),
        SCRATCH_TEST(json_of_a_solve),
        SCRATCH_TEST(analyse_and_info),
        SCRATCH_TEST(help_names_every_option),
        SCRATCH_TEST(mistakes_in_usage),
        SCRATCH_TEST(a_numerical_failure_writes_nothing),
        SCRATCH_TEST(a_singular_system_warns_and_an_inconsistent_one_fails),
        SCRATCH_TEST(the_null_space_is_written_even_if_there_is_no_solution),
        SCRATCH_TEST(a_singular_system_has_a_least_solution_and_a_load_is_found_for_it),
        SCRATCH_TEST(the_report_says_what_was_made_up_or_fell_short),
        SCRATCH_TEST(a_mistyped_option_gets_the_nearest),
        SCRATCH_TEST(the_digests_are_those_of_the_api),
        SCRATCH_TEST(asymmetry_is_an_error_or_a_warning),
        SCRATCH_TEST(a_failure_to_write_leaves_the_old_file),
        SCRATCH_TEST(a_full_disk_is_an_error),
        SCRATCH_TEST(json_holds_any_file_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
