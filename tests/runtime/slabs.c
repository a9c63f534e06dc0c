/* The allocator of large device blocks, on a source that only counts. */
#include "runtime/slabs.h"

#include "base/numbers.h"
#include "tests/support/test.h"

enum { MIB = 1 << 20, TILE = 768 * 768 * 8 };

static struct {
    size_t room, used;
    int takes, gives;
    uintptr_t next;
} source;

static struct slabs slabs;

static uintptr_t take(unsigned id, size_t bytes)
{
    assert_true(id == 7 && bytes % SLAB_GRAIN == 0);
    if (source.used + bytes > source.room)
        return 0;
    source.used += bytes;
    source.takes++;
    source.next += bytes;
    return source.next - bytes;
}

static void give(unsigned id, uintptr_t start, size_t bytes)
{
    assert_true(id == 7 && start % SLAB_GRAIN == 0 && bytes <= source.used);
    source.used -= bytes;
    source.gives++;
}

static void begin(size_t room, size_t most_shared)
{
    slabs_forget(&slabs);
    memset(&source, 0, sizeof source);
    source.room = room;
    source.next = SLAB_GRAIN;
    slabs = (struct slabs){PTHREAD_MUTEX_INITIALIZER, take, give, 7, most_shared, 0, NULL};
}

TEST(tiles_share_slabs_and_never_reach_the_source_again)
{
    enum { TILES = 1000 };
    uintptr_t tiles[TILES];
    begin(SIZE_MAX, SIZE_MAX);
    for (int round = 0; round < 2; round++) {
        for (int t = 0; t < TILES; t++)
            tiles[t] = slabs_take(&slabs, TILE - round * t * 64);
        for (int t = 0; t < TILES; t++)
            slabs_give(&slabs, tiles[t]);
        assert_int_equal(source.takes, TILES / (SLAB_BYTES / TILE) + 1);
        assert_int_equal(source.gives, 0);
    }
    assert_true(slabs_trim(&slabs) && source.used == 0 && !slabs_trim(&slabs));
}

TEST(a_slab_that_is_not_shared_serves_one_block_of_nearly_its_size)
{
    begin(SIZE_MAX, 0);
    const uintptr_t first = slabs_take(&slabs, (size_t)100 * MIB);
    slabs_give(&slabs, first + 1);
    assert_int_not_equal(slabs_take(&slabs, (size_t)100 * MIB), first);
    slabs_give(&slabs, first);
    assert_int_not_equal(slabs_take(&slabs, (size_t)50 * MIB), first);
    assert_int_not_equal(slabs_take(&slabs, (size_t)101 * MIB), first);
    assert_int_equal(slabs_take(&slabs, (size_t)90 * MIB), first);
}

TEST(empty_slabs_make_room_for_a_larger_block)
{
    begin(SLAB_BYTES + 100 * MIB, SIZE_MAX);
    const uintptr_t tile = slabs_take(&slabs, TILE);
    assert_int_equal(slabs_take(&slabs, (size_t)300 * MIB), 0);
    slabs_give(&slabs, tile);
    assert_int_not_equal(slabs_take(&slabs, (size_t)300 * MIB), 0);
    assert_int_not_equal(slabs_take(&slabs, TILE), 0); /* with no room for a shared slab */
}

TEST(a_failed_allocation_on_the_host_loses_no_device_memory)
{
    begin(SIZE_MAX, 0);
    fail_allocation(0);
    assert_int_equal(slabs_take(&slabs, TILE), 0);
    assert_true(allocation_failed() && source.used == 0);
}

TEST(random_blocks_are_aligned_and_apart)
{
    enum { LIVE = 100, MOST_SHARED = 2 * SLAB_BYTES };
    struct {
        uintptr_t start, end;
    } live[LIVE] = {0};
    uint64_t seed = 3;
    begin((size_t)5 * SLAB_BYTES, MOST_SHARED);
    for (int step = 0; step < 20000; step++) {
        const int b = random_below(&seed, LIVE);
        const size_t bytes = LEAST_SLAB_BLOCK + 1 + random_below(&seed, step % 9 ? MIB : 99 * MIB);
        slabs_give(&slabs, live[b].start);
        const uintptr_t start = slabs_take(&slabs, bytes);
        live[b].start = live[b].end = 0;
        for (int other = 0; start && other < LIVE; other++)
            assert_true(start >= live[other].end || start + bytes <= live[other].start);
        assert_true(start % SLAB_ALIGNMENT == 0 && slabs.shared <= MOST_SHARED);
        live[b].start = start;
        live[b].end = start ? start + bytes : 0;
    }
    for (int b = 0; b < LIVE; b++)
        slabs_give(&slabs, live[b].start);
    assert_true(slabs_trim(&slabs) && source.used == 0 && slabs.shared == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tiles_share_slabs_and_never_reach_the_source_again),
        cmocka_unit_test(a_slab_that_is_not_shared_serves_one_block_of_nearly_its_size),
        cmocka_unit_test(empty_slabs_make_room_for_a_larger_block),
        cmocka_unit_test(a_failed_allocation_on_the_host_loses_no_device_memory),
        cmocka_unit_test(random_blocks_are_aligned_and_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
