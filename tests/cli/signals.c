/* The command when it is interrupted. The tests wait on events, never on the clock. */
#include "tests/cli/run.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* Reads until `mark` comes, or the other end closes. */
static bool read_until(int descriptor, char mark)
{
    for (char c; read(descriptor, &c, 1) == 1;)
        if (c == mark)
            return true;
    return false;
}

static int open_terminal(int *screen)
{
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0)
        SKIP_TEST("there is no pseudo-terminal: mount /dev/pts");
    *screen = open(ptsname(terminal), O_RDWR | O_NOCTTY | O_CLOEXEC);
    return terminal;
}

TEST(ctrl_c_under_the_progress_bar)
{
    int screen;
    const int terminal = open_terminal(&screen);
    run("$S generate lap3d 20 -o a", 0);
    const pid_t child = start("exec $S solve a --repeat 1000000000 -o x --json", screen);
    close(screen);
    assert_true(read_until(terminal, '%'));
    kill(child, SIGINT);
    read_until(terminal, '\0');
    close(terminal);
    assert_int_equal(finish(child), -SIGINT);
    assert_file_has("out", "\"status\": \"cancelled\"");
    assert_int_equal(count_files(), 3);
}

/* The ordering makes no callback between 5% and 80%, and takes some seconds. */
TEST(the_bar_is_redrawn_and_ctrl_c_is_heard_during_an_ordering)
{
    int screen;
    const int terminal = open_terminal(&screen);
    const pid_t child =
        start("$S generate lap3d 80 -o a && exec $S analyse a --ordering scotch --workers 1 --json",
              screen);
    close(screen);
    for (int drawings = 0; drawings < 3;) {
        char text[8] = "";
        assert_true(read_until(terminal, ']'));
        for (int c = 0; c < 5; c++)
            assert_int_equal(read(terminal, &text[c], 1), 1);
        drawings += strcmp(text, "   5%") == 0;
    }
    kill(child, SIGINT);
    read_until(terminal, '\0');
    close(terminal);
    assert_int_equal(finish(child), -SIGINT);
    assert_file_has("out", "\"status\": \"cancelled\"");
}

/* The process is stopped while the folder is looked at, so it cannot finish unseen. */
static bool stop_while_writing(pid_t child, int files_before)
{
    for (int status;; kill(child, SIGCONT), usleep(1000)) {
        kill(child, SIGSTOP);
        if (waitpid(child, &status, WUNTRACED) != child || !WIFSTOPPED(status))
            return false;
        if (count_files() > files_before)
            return true;
    }
}

TEST(a_signal_while_writing_leaves_the_old_file)
{
    for (const int *number = (const int[]){SIGINT, SIGTERM, 0}; *number; number++) {
        save_text("a.gz", "old");
        const pid_t child = start("exec $S generate solid 30 -o a.gz", -1);
        assert_true(stop_while_writing(child, 3));
        kill(child, *number);
        kill(child, SIGCONT);
        assert_int_equal(finish(child), -*number);
        assert_string_equal(load_text("a.gz"), "old");
        assert_int_equal(count_files(), 3);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(ctrl_c_under_the_progress_bar),
        SCRATCH_TEST(the_bar_is_redrawn_and_ctrl_c_is_heard_during_an_ordering),
        SCRATCH_TEST(a_signal_while_writing_leaves_the_old_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
