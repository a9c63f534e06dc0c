#include "capture.h"

#include "tests/support/test.h"

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

static int file, original;

void capture_begin(void)
{
    file = memfd_create("stderr", 0);
    original = dup(STDERR_FILENO);
    assert_true(file >= 0 && original >= 0 && dup2(file, STDERR_FILENO) >= 0);
}

const char *capture_end(void)
{
    static char text[1 << 16];
    dup2(original, STDERR_FILENO);
    close(original);
    const ssize_t size = pread(file, text, sizeof text - 1, 0);
    close(file);
    text[size > 0 ? size : 0] = '\0';
    return text;
}

void assert_captured(const char *part)
{
    const char *text = capture_end();
    if (!strstr(text, part))
        STOP_TEST("\"%s\" is not in \"%s\"", part, text);
}
