/* Names, reads and atomically replaces the files that Spica keeps between runs. */
#include "base/store.h"

#include "base/memory.h"
#include "base/status.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A file of more bytes than this is not read. */
enum { LARGEST_FILE = 16 << 20 };

static const char *folder_in(const char *variable)
{
    const char *folder = secure_getenv(variable);
    return folder && folder[0] ? folder : NULL;
}

bool store_path(const char *name, char *path, size_t size)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-";
    static const char *const places[][2] = {
        {"SPICA_HOME", ""}, {"XDG_CACHE_HOME", "/spica"}, {"HOME", "/.cache/spica"}};
    for (size_t p = 0; p < sizeof places / sizeof *places; p++) {
        const char *folder = folder_in(places[p][0]);
        if (!folder)
            continue;
        const size_t length = (size_t)snprintf(path, size, "%s%s/%s", folder, places[p][1], name);
        for (size_t i = length - strlen(name); length < size && i < length; i++)
            if (!strchr(plain, path[i]))
                path[i] = '-';
        return length < size;
    }
    return false;
}

char *store_read(const char *name, size_t *bytes)
{
    char path[PATH_MAX];
    const int file =
        store_path(name, path, sizeof path) ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : -1;
    if (file < 0)
        return NULL;
    struct stat status;
    char *contents = NULL;
    if (fstat(file, &status) == 0 && S_ISREG(status.st_mode) && status.st_size <= LARGEST_FILE)
        contents = allocate_zeroed(status.st_size + 1, 1);
    if (contents && read(file, contents, status.st_size) == status.st_size) {
        *bytes = status.st_size;
    } else {
        free(contents);
        contents = NULL;
    }
    close(file);
    return contents;
}

/* Makes the folders above the file `path`. A failure here shows when the file is created. */
static void make_folders(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = 0;
        mkdir(path, 0777);
        *slash = '/';
    }
}

spica_status store_write(const char *name, const void *contents, size_t bytes)
{
    char path[PATH_MAX], temporary[PATH_MAX + 8];
    if (!store_path(name, path, sizeof path))
        return FAIL(SPICA_ERROR_RESOURCE, "there is no folder to keep %s in; set SPICA_HOME", name);
    make_folders(path);
    snprintf(temporary, sizeof temporary, "%s.XXXXXX", path);
    const int file = mkostemp(temporary, O_CLOEXEC);
    if (file < 0)
        return FAIL(SPICA_ERROR_RESOURCE, "cannot write %s: %s", path, strerror(errno));
    errno = ENOSPC; /* the cause of a short write */
    const bool written = write(file, contents, bytes) == (ssize_t)bytes && fchmod(file, 0644) == 0;
    if (close(file) == 0 && written && rename(temporary, path) == 0)
        return SPICA_OK;
    set_message("cannot write %s: %s", path, strerror(errno));
    unlink(temporary);
    return SPICA_ERROR_RESOURCE;
}
