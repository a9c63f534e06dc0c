/* Touching a block's pages on several threads. */
#include "runtime/first_touch.h"

#include "tests/support/problems.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

static long own_page_faults(void)
{
    struct rusage usage;
    getrusage(RUSAGE_THREAD, &usage);
    return usage.ru_minflt;
}

/* The block starts and ends within pages, between two that may not be touched. */
TEST(all_pages_become_resident_on_several_threads_and_keep_their_contents)
{
    const size_t page = sysconf(_SC_PAGESIZE), bytes = 40 << 20, pages = bytes / page;
    char *region = mmap(NULL, bytes + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    char *block = region + page;
    assert_int_equal(mprotect(block, bytes, PROT_READ | PROT_WRITE), 0);
    madvise(block, bytes, MADV_NOHUGEPAGE);
    block[100] = block[bytes / 2] = 42;

    const long before = own_page_faults();
    first_touch(block + 100, bytes - page - 50, 4);
    assert_true(SANITIZED || own_page_faults() - before < (long)pages / 2);

    unsigned char *resident = test_memory((int64_t)pages, 1);
    assert_int_equal(mincore(block, bytes, resident), 0);
    for (size_t p = 0; p < pages; p++)
        assert_true(resident[p] & 1);
    assert_true(block[100] == 42 && block[bytes / 2] == 42 && block[page] == 0);
    free(resident);
    munmap(region, bytes + 2 * page);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_pages_become_resident_on_several_threads_and_keep_their_contents),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
