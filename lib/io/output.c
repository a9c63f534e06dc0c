/* Replaces a file atomically: writes a temporary file in the same folder, synchronises it, and
 * renames it. All bytes go through zlib, which compresses them only for a name that ends in
 * ".gz". */
#include "lib/io/output.h"

#include "base/status.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { MAX_LINKS = 40, MAX_ATTEMPTS = 1000, BUFFER_BYTES = 1 << 18 };

static spica_status refuse(const char *path, int error)
{
    return FAIL(SPICA_ERROR_RESOURCE, "cannot write %.500s: %s",
                strcmp(path, "-") == 0 ? "standard output" : path, strerror(error));
}

static bool is_same_file(const struct stat *one, const struct stat *other)
{
    return one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

static bool is_open_as(const char *path, int descriptor)
{
    struct stat named, opened;
    return stat(path, &named) == 0 && fstat(descriptor, &opened) == 0 &&
           is_same_file(&named, &opened);
}

bool is_standard_output(const char *path)
{
    return strcmp(path, "-") == 0 ||
           (is_open_as(path, STDOUT_FILENO) && !is_open_as("/dev/null", STDOUT_FILENO));
}

/* Whether `path` is a standard stream, an open descriptor, a device or a pipe. Renaming a file over
 * one of those would replace it instead of writing to it. */
static bool is_written_in_place(const char *path)
{
    struct stat about;
    return is_standard_output(path) || is_open_as(path, STDERR_FILENO) ||
           strncmp(path, "/dev/fd/", strlen("/dev/fd/")) == 0 ||
           strncmp(path, "/proc/", strlen("/proc/")) == 0 ||
           (stat(path, &about) == 0 && !S_ISREG(about.st_mode) && !S_ISDIR(about.st_mode));
}

/* The length of the folder in a path, with its last slash. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* Follows symbolic links, even to a file that does not exist yet, and puts the final path in
 * `target`, of PATH_MAX bytes. Returns an errno, or 0. */
static int follow_links(const char *path, char *target)
{
    if (snprintf(target, PATH_MAX, "%s", path) >= PATH_MAX)
        return ENAMETOOLONG;
    for (int links = 0; links < MAX_LINKS; links++) {
        char next[PATH_MAX];
        const ssize_t length = readlink(target, next, sizeof next);
        if (length <= 0)
            return 0;
        const int kept = next[0] == '/' ? 0 : folder_length(target);
        if (kept + length >= PATH_MAX)
            return ENAMETOOLONG;
        memcpy(target + kept, next, (size_t)length);
        target[kept + length] = '\0';
    }
    return ELOOP;
}

/* Writes the path of the folder that holds `path` into `folder`, of PATH_MAX + 1 bytes. */
static void folder_of(const char *path, char *folder)
{
    snprintf(folder, PATH_MAX + 1, "%.*s.", folder_length(path), path);
}

/* Resolves `path` into `target`, and checks that this process may create or replace that file.
 * Returns an errno, or 0. */
static int find_target(const char *path, char *target)
{
    const int error = *path ? follow_links(path, target) : ENOENT;
    if (error)
        return error;
    struct stat about;
    if (stat(target, &about) == 0 && S_ISDIR(about.st_mode))
        return EISDIR;
    if (access(target, W_OK) != 0 && errno != ENOENT)
        return errno;
    char folder[PATH_MAX + 1];
    folder_of(target, folder);
    return access(folder, W_OK | X_OK) == 0 ? 0 : errno;
}

/* Resolves `path` into `target`, and gets the status of the folder that holds it. */
static bool locate(const char *path, char *target, struct stat *holder)
{
    char folder[PATH_MAX + 1];
    if (follow_links(path, target) != 0)
        return false;
    folder_of(target, folder);
    return stat(folder, holder) == 0;
}

bool is_same_output(const char *one, const char *other)
{
    if (is_standard_output(one) || is_standard_output(other))
        return is_standard_output(one) && is_standard_output(other);
    char first[PATH_MAX], second[PATH_MAX];
    struct stat here, there;
    return locate(one, first, &here) && locate(other, second, &there) &&
           is_same_file(&here, &there) &&
           strcmp(first + folder_length(first), second + folder_length(second)) == 0;
}

spica_status output_check(const char *path)
{
    char target[PATH_MAX];
    const int error = is_written_in_place(path) ? 0 : find_target(path, target);
    return error ? refuse(path, error) : SPICA_OK;
}

/* Opens the destination itself. A standard stream is duplicated, not reopened, so that its position
 * and mode are kept. Returns an errno, or 0. */
static int open_in_place(struct output *out)
{
    if (is_standard_output(out->name))
        out->descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    else if (is_open_as(out->name, STDERR_FILENO))
        out->descriptor = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
    else
        out->descriptor = open(out->name, O_WRONLY | O_APPEND | O_NOCTTY | O_CLOEXEC);
    return out->descriptor < 0 ? errno : 0;
}

/* Opens a new file beside the target, with the permissions of the file that it will replace.
 * Returns an errno, or 0. */
static int open_temporary(struct output *out)
{
    int error = find_target(out->name, out->target);
    struct stat old;
    const bool replaces = !error && stat(out->target, &old) == 0;
    for (int attempt = 0; !error && out->descriptor < 0; attempt++) {
        char name[PATH_MAX];
        if (snprintf(name, sizeof name, "%.*s.spica-%ld-%d", folder_length(out->target),
                     out->target, (long)getpid(), attempt) >= PATH_MAX)
            return ENAMETOOLONG;
        /* The first byte goes last, so that a signal handler never sees part of a name. */
        memcpy(out->temporary + 1, name + 1, strlen(name));
        atomic_signal_fence(memory_order_release);
        out->temporary[0] = name[0];
        out->descriptor =
            open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, replaces ? 0600 : 0666);
        if (out->descriptor < 0) {
            out->temporary[0] = '\0';
            error = errno == EEXIST && attempt < MAX_ATTEMPTS ? 0 : errno;
        }
    }
    if (!error && replaces)
        fchmod(out->descriptor, old.st_mode & 0777);
    return error;
}

spica_status output_open(const char *path, struct output *out)
{
    *out = (struct output){.name = path, .descriptor = -1};
    const int error = is_written_in_place(path) ? open_in_place(out) : open_temporary(out);
    if (error)
        return refuse(path, error);
    const char *suffix = strrchr(path, '.');
    out->file = gzdopen(out->descriptor, suffix && strcmp(suffix, ".gz") == 0 ? "wb" : "wT");
    if (!out->file) {
        out->error = ENOMEM;
        return output_close(out);
    }
    gzbuffer(out->file, BUFFER_BYTES);
    return SPICA_OK;
}

/* Records errno if a step failed, unless an earlier failure is recorded. */
static void note(struct output *out, bool succeeded)
{
    if (!succeeded && !out->error)
        out->error = errno ? errno : EIO;
}

void output_write(struct output *out, const char *bytes, size_t count)
{
    if (!out->error)
        note(out, gzfwrite(bytes, 1, count, out->file) == count);
}

void output_print(struct output *out, const char *format, ...)
{
    char text[512];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    output_write(out, text, strlen(text));
}

spica_status output_close(struct output *out)
{
    const bool temporary = out->temporary[0] != '\0';
    if (!out->error)
        note(out, gzflush(out->file, Z_FINISH) == Z_OK);
    /* Some file systems report a full disk only now, and a few cannot synchronise at all. */
    if (!out->error && temporary)
        note(out, fsync(out->descriptor) == 0 || errno == EINVAL);
    note(out, out->file ? gzclose(out->file) == Z_OK : close(out->descriptor) == 0);
    if (!out->error && temporary)
        note(out, rename(out->temporary, out->target) == 0);
    if (out->error && temporary)
        unlink(out->temporary);
    out->temporary[0] = '\0';
    return out->error ? refuse(out->name, out->error) : SPICA_OK;
}
