#include "tests/support/test.h"

#include "base/hash.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

uint64_t random_bits(uint64_t *seed)
{
    *seed += UINT64_C(0x2545f4914f6cdd1d);
    return hash_word(hash_word(hash_word(0, *seed), 1), 2);
}

int32_t random_below(uint64_t *seed, int32_t bound)
{
    return (int32_t)((random_bits(seed) >> 16) % (uint64_t)bound);
}

double random_real(uint64_t *seed)
{
    return (double)(random_bits(seed) >> 11) * 0x1p-52 - 1;
}

const char *test_data_path(const char *name)
{
    static char path[PATH_MAX];
    const char *data = getenv("SPICA_TEST_DATA");
    const char *source = getenv("SPICA_SOURCE_DIR");
    if (data && *data)
        snprintf(path, sizeof path, "%s", data);
    else
        snprintf(path, sizeof path, "%s/../shared", source ? source : ".");
    if (!(data && *data) && access(path, R_OK) != 0)
        SKIP_TEST("there is no test data: set SPICA_TEST_DATA, as docs/testing.md says");
    snprintf(path + strlen(path), sizeof path - strlen(path), "/%s", name);
    if (access(path, R_OK) != 0)
        STOP_TEST("the test data has no file %s; check SPICA_TEST_DATA", path);
    return path;
}

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

void remove_tree(const char *path)
{
    assert_int_equal(nftw(path, remove_one, 8, FTW_DEPTH | FTW_PHYS), 0);
}
