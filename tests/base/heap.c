#include "base/heap.h"
#include "tests/support/problems.h"

TEST(blocks_never_overlap_and_freed_space_joins_up)
{
    enum { BLOCKS = 50 };
    struct heap heap;
    heap_create(&heap, 40000);
    double *block[BLOCKS] = {0};
    int64_t size[BLOCKS] = {0};
    uint64_t seed = 1;
    for (int round = 0; round < 20000 + BLOCKS; round++) {
        const int b = round < 20000 ? random_below(&seed, BLOCKS) : round % BLOCKS;
        for (int64_t i = 0; i < size[b]; i++)
            assert_true(block[b][i] == b);
        if (round < 20000 && size[b] == 0) {
            size[b] = 1 + random_below(&seed, 900);
            block[b] = heap_take(&heap, 8 * size[b]);
            assert_true(block[b] && (uintptr_t)block[b] % 64 == 0);
            for (int64_t i = 0; i < size[b]; i++)
                block[b][i] = b;
        } else if (size[b] > 0) {
            const int64_t kept = round < 20000 && round % 2 ? size[b] / 3 : 0;
            heap_trim(&heap, block[b], 8 * size[b], 8 * kept);
            size[b] = kept;
        }
    }
    assert_int_equal(heap.used, 0);
    assert_at_most(heap.capacity, 3 * heap.peak);
    const int64_t capacity = heap.capacity;
    assert_non_null(heap_take(&heap, 40000));
    assert_int_equal(heap.capacity, capacity);
    heap_destroy(&heap);
}

TEST(a_block_grows_with_its_contents_up_to_the_limit)
{
    struct heap heap;
    heap_create(&heap, 0);
    heap_reset(&heap, 80000);
    struct growing block = {0};
    for (double *room; (room = heap_reserve(&heap, &block, 8)); block.used += 8)
        *room = (double)block.used;
    assert_message_has(" MB");
    assert_in_range(block.used, 24000, 80000);
    for (int64_t i = 0; i < block.used / 8; i++)
        assert_true(((double *)block.start)[i] == (double)(8 * i));
    heap_destroy(&heap);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_never_overlap_and_freed_space_joins_up),
        cmocka_unit_test(a_block_grows_with_its_contents_up_to_the_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
