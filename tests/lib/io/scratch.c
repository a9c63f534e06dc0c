#include "tests/lib/io/scratch.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

static char home[PATH_MAX], folder[PATH_MAX];

int enter_scratch(void **state)
{
    (void)state;
    const char *root = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/spica-test-XXXXXX", root ? root : P_tmpdir);
    return getcwd(home, sizeof home) && mkdtemp(folder) ? chdir(folder) : -1;
}

int leave_scratch(void **state)
{
    (void)state;
    const int status = chdir(home);
    remove_tree(folder);
    return status;
}

static const char *save(const char *name, const char *mode, const void *bytes, size_t count)
{
    gzFile file = gzopen(name, mode);
    assert_non_null(file);
    assert_int_equal(gzfwrite(bytes, 1, count, file), count);
    assert_int_equal(gzclose(file), Z_OK);
    return name;
}

const char *save_bytes(const char *name, const void *bytes, size_t count)
{
    return save(name, "wT", bytes, count);
}

const char *save_text(const char *name, const char *text)
{
    return save_bytes(name, text, strlen(text));
}

const char *save_gzipped(const char *name, const void *bytes, size_t count)
{
    return save(name, "w1", bytes, count);
}

const char *load_text(const char *name)
{
    static char text[1 << 16];
    FILE *file = fopen(name, "rb");
    if (!file)
        STOP_TEST("%s does not exist", name);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    return text;
}

int count_files(void)
{
    DIR *here = opendir(".");
    if (!here)
        STOP_TEST("the working directory cannot be listed");
    int count = -2; /* "." and ".." */
    while (readdir(here))
        count++;
    closedir(here);
    return count;
}

void assert_same_matrix(const struct sparse *a, const struct sparse *b)
{
    assert_int_equal(a->n, b->n);
    assert_memory_equal(a->start, b->start, ((size_t)a->n + 1) * sizeof *a->start);
    assert_memory_equal(a->row, b->row, (size_t)a->start[a->n] * sizeof *a->row);
    assert_memory_equal(a->value, b->value, (size_t)a->start[a->n] * sizeof *a->value);
}
