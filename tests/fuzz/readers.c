/* Any bytes, read as a matrix and as right-hand sides, give a sound result or a located error. */
#include "lib/io/read.h"
#include "tests/fuzz/target.h"

#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static void check_refusal(spica_status status, const char *path)
{
    MUST(status == SPICA_ERROR_INPUT);
    MUST(strstr(spica_message(), path));
}

static void check_matrix(const struct sparse *a)
{
    MUST(a->n >= 0 && a->start[0] == 0);
    for (int32_t j = 0; j < a->n; j++) {
        MUST(a->start[j] <= a->start[j + 1]);
        for (int64_t e = a->start[j]; e < a->start[j + 1]; e++)
            MUST(a->row[e] >= (e > a->start[j] ? a->row[e - 1] + 1 : j) && a->row[e] < a->n &&
                 isfinite(a->value[e]));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    enum { LENGTH = 3 };
    char path[32];
    const int file = memfd_create("input", 0);
    MUST(file >= 0 && write(file, bytes, size) == (ssize_t)size);
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);

    struct sparse a;
    spica_status status = read_matrix(path, &(struct read_options){.triangle = size % 4}, &a);
    if (status == SPICA_OK)
        check_matrix(&a);
    else
        check_refusal(status, path);
    sparse_free(&a);

    struct dense b;
    status = read_right_hand_sides(path, LENGTH, &b);
    if (status != SPICA_OK)
        check_refusal(status, path);
    MUST(status != SPICA_OK || b.rows == LENGTH);
    for (int64_t k = 0; k < (int64_t)b.rows * b.columns; k++)
        MUST(isfinite(b.value[k]));
    free(b.value);
    close(file);
    return 0;
}
