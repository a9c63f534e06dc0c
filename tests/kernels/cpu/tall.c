/* Kernels on a front whose entries number more than 2^31. Only the pages that they touch exist. */
#include "base/memory.h"
#include "kernels/cpu/invert.h"
#include "tests/support/problems.h"

#include <sys/mman.h>

enum { ROWS = 70000, COLUMNS = 5, TAIL = 40 };

static const struct range tail = {ROWS - TAIL, ROWS};

static double entry_of(const struct tile *tile, int32_t i, int32_t j)
{
    return tile_column(tile, j - tile->first_column)[i - tile->first_row];
}

/* Its factor is [2 I; B], where B's entry (i, k) is (i + k) mod 7. */
static struct tile factor_tall_front(const struct kernels *kernels, double *scratch)
{
    const struct tile l = {
        {test_memory((int64_t)ROWS * COLUMNS, sizeof(double))}, ROWS, COLUMNS, ROWS, 0, 0};
    for (int32_t k = 0; k < COLUMNS; k++) {
        tile_column(&l, k)[k] = 4;
        for (int32_t i = COLUMNS; i < ROWS; i++)
            tile_column(&l, k)[i] = 2 * ((i + k) % 7);
    }
    assert_int_equal(kernels->factorize(&l, 0, scratch), COLUMNS);
    return l;
}

static void check_tail(const struct tile *c, double times)
{
    for (int32_t j = tail.first; j < tail.end; j++) {
        for (int32_t i = j; i < tail.end; i++) {
            double sum = 0;
            for (int32_t k = 0; k < COLUMNS; k++)
                sum += ((i + k) % 7) * ((j + k) % 7);
            assert_true(entry_of(c, i, j) == -times * sum);
        }
    }
}

TEST(offsets_do_not_overflow)
{
    const size_t bytes = sizeof(double) * ROWS * ROWS;
    double *scratch = allocate_aligned(KERNEL_SCRATCH, sizeof *scratch);
    int32_t *map = test_memory(ROWS, sizeof *map);
    for (int32_t i = 0; i < ROWS; i++)
        map[i] = i;
    for (enum kernel_set set = KERNELS_AUTO + 1; set <= KERNELS_BLAS; set++) {
        const struct kernels *kernels;
        if (kernels_select(set, &kernels) < 0)
            continue;
        double *room = mmap(NULL, 2 * bytes, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        assert_true(room != MAP_FAILED);
        const struct tile l = factor_tall_front(kernels, scratch);
        const struct tile packed = packed_tile(room, (struct range){COLUMNS, ROWS});
        const struct tile square = {{room + bytes / sizeof *room}, ROWS, ROWS, ROWS, 0, 0};
        const struct tile corner = packed_from(&packed, tail.first);
        kernels->update(&(struct update){{&l, tail}, {&l, tail}, .c = &packed}, scratch);
        check_tail(&packed, 1);
        kernels->update(&(struct update){{&l, tail}, {&l, tail}, .c = &square, .map = map},
                        scratch);
        kernels->assemble(&corner, map, &square);
        check_tail(&square, 2);
        gather_inverse(&square, map, &corner);
        check_tail(&packed, 2);
        free(l.a);
        munmap(room, 2 * bytes);
    }
    free(map);
    free(scratch);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(offsets_do_not_overflow)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
