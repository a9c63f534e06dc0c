#include "tests/cli/run.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static int create(const char *name)
{
    return open(name, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
}

pid_t start(const char *line, int errors)
{
    const char *command = getenv("SPICA_COMMAND");
    if (!command)
        STOP_TEST("SPICA_COMMAND is not set");
    const int out = create("out"), err = create("err");
    const pid_t child = fork();
    if (child == 0) {
        setenv("S", command, 1);
        signal(SIGINT, SIG_DFL);
        dup2(out, STDOUT_FILENO);
        dup2(errors < 0 ? err : errors, STDERR_FILENO);
        execl("/bin/sh", "sh", "-c", "IFS=; eval \"$0\"", line, (char *)NULL);
        _exit(127);
    }
    close(out);
    close(err);
    assert_true(child > 0);
    return child;
}

int finish(pid_t child)
{
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

void run(const char *line, int expected)
{
    const int status = finish(start(line, -1));
    if (status != expected)
        STOP_TEST("%s: status %d, not %d: %s", line, status, expected, load_text("err"));
}

void assert_file_has(const char *name, const char *text)
{
    if (!strstr(load_text(name), text))
        STOP_TEST("\"%s\" is not in %s: %s", text, name, load_text(name));
}
