#include "lib/io/write.h"

#include "lib/io/generate.h"
#include "lib/io/read.h"
#include "tests/lib/io/scratch.h"

#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static struct output out;
static const struct dense small = {2, 1, (double[]){1.5, -2}};
#define SMALL_TEXT ARRAY "2 1\n1.5\n-2\n"

static void fill_at_random(double *value, int64_t count)
{
    uint64_t seed = 1;
    for (int64_t e = 0; e < count; e++)
        value[e] = ldexp(random_real(&seed), random_below(&seed, 2100) - 1077);
    value[0] = -0.0;
    value[1] = 0;
}

TEST(matrices_read_back_to_the_same_bits)
{
    struct sparse a, again;
    assert_ok(generate("solid", 10, &a));
    fill_at_random(a.value, a.start[a.n] / 2);
    for (const char *const *name = (const char *[]){"a.mtx", "a.mtx.gz", NULL}; *name; name++) {
        assert_ok(write_matrix(&out, *name, &a));
        assert_ok(read_matrix(*name, NULL, &again));
        assert_same_matrix(&a, &again);
        sparse_free(&again);
    }
    assert_memory_equal(load_text("a.mtx.gz"), "\x1f\x8b", 2);
    assert_int_equal(count_files(), 2);
    sparse_free(&a);
}

TEST(arrays_read_back_to_the_same_bits)
{
    double value[3000];
    struct dense again;
    fill_at_random(value, 3000);
    assert_ok(write_dense(&out, "x", &(struct dense){1000, 3, value}));
    assert_ok(read_right_hand_sides("x", 1000, &again));
    assert_int_equal(again.columns, 3);
    assert_memory_equal(again.value, value, sizeof value);
    free(again.value);
}

TEST(a_failed_write_leaves_the_old_file)
{
    struct rlimit old;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &old), 0);
    save_text("x", "old");
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){.rlim_cur = 10, .rlim_max = old.rlim_max});
    const spica_status replacing = write_dense(&out, "x", &small),
                       creating = write_dense(&out, "y", &small);
    setrlimit(RLIMIT_FSIZE, &old);
    assert_status(replacing, SPICA_ERROR_RESOURCE);
    assert_status(creating, SPICA_ERROR_RESOURCE);
    assert_message_has("cannot write y");
    assert_string_equal(load_text("x"), "old");
    assert_int_equal(count_files(), 1);
}

TEST(places_that_cannot_be_written)
{
    assert_int_equal(symlink("loop", "loop"), 0);
    for (const char *const *path = (const char *[]){"no/x", ".", "", "loop", NULL}; *path; path++) {
        assert_status(output_check(*path), SPICA_ERROR_RESOURCE);
        assert_status(write_dense(&out, *path, &small), SPICA_ERROR_RESOURCE);
    }
    assert_ok(output_check("x"));
    assert_int_equal(count_files(), 1);
}

TEST(links_and_permissions_are_kept)
{
    struct stat about;
    assert_int_equal(mkdir("folder", 0700), 0);
    assert_int_equal(symlink("../x", "folder/link"), 0);
    assert_ok(write_dense(&out, "folder/link", &small));
    assert_int_equal(chmod("x", 0640), 0);
    assert_ok(write_dense(&out, "folder/link", &small));
    assert_string_equal(load_text("x"), SMALL_TEXT);
    assert_true(lstat("folder/link", &about) == 0 && S_ISLNK(about.st_mode));
    assert_true(stat("x", &about) == 0 && (about.st_mode & 0777) == 0640);
}

TEST(pipes_and_devices_are_written_in_place)
{
    struct stat about;
    char text[128] = "";
    assert_int_equal(mkfifo("pipe", 0600), 0);
    const int reader = open("pipe", O_RDONLY | O_NONBLOCK);
    assert_ok(write_dense(&out, "pipe", &small));
    assert_true(read(reader, text, sizeof text - 1) > 0);
    close(reader);
    assert_string_equal(text, SMALL_TEXT);
    assert_true(stat("pipe", &about) == 0 && S_ISFIFO(about.st_mode));

    assert_ok(write_dense(&out, "/dev/null", &small));
    assert_true(stat("/dev/null", &about) == 0 && S_ISCHR(about.st_mode));
    if (access("/dev/full", W_OK) == 0)
        assert_status(write_dense(&out, "/dev/full", &small), SPICA_ERROR_RESOURCE);
}

TEST(redirected_standard_output_is_appended_to)
{
    const int saved = dup(STDOUT_FILENO);
    const int log = open(save_text("log", "before\n"), O_WRONLY | O_APPEND);
    dup2(log, STDOUT_FILENO);
    const spica_status named = write_dense(&out, "/dev/stdout", &small),
                       dash = write_dense(&out, "-", &small);
    dup2(saved, STDOUT_FILENO);
    close(saved);
    close(log);
    assert_ok(named);
    assert_ok(dash);
    assert_string_equal(load_text("log"), "before\n" SMALL_TEXT SMALL_TEXT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(matrices_read_back_to_the_same_bits),
        SCRATCH_TEST(arrays_read_back_to_the_same_bits),
        SCRATCH_TEST(a_failed_write_leaves_the_old_file),
        SCRATCH_TEST(places_that_cannot_be_written),
        SCRATCH_TEST(links_and_permissions_are_kept),
        SCRATCH_TEST(pipes_and_devices_are_written_in_place),
        SCRATCH_TEST(redirected_standard_output_is_appended_to),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
