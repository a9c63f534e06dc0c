/* A heap that runs out at its k-th block, for every k. Failing malloc() reaches few of those, since
 * a heap takes large chunks. The linker sends other files' calls here. */
#include "base/heap.h"
#include "base/status.h"
#include "tests/support/problems.h"

#include <stdatomic.h>

void *real_take(struct heap *heap, int64_t size) __asm__("__real_heap_take");
void *faulty_take(struct heap *heap, int64_t size) __asm__("__wrap_heap_take");
void *real_items(struct heap *heap, int64_t count, size_t size) __asm__("__real_heap_take_items");
void *faulty_items(struct heap *heap, int64_t count, size_t size) __asm__("__wrap_heap_take_items");
void *real_reserve(struct heap *heap, struct growing *block,
                   int64_t more) __asm__("__real_heap_reserve");
void *faulty_reserve(struct heap *heap, struct growing *block,
                     int64_t more) __asm__("__wrap_heap_reserve");

static _Atomic int64_t blocks_left = INT64_MAX;

static bool is_exhausted(void)
{
    return --blocks_left < 0 && FAIL(true, "out of memory: the test's heap is empty");
}

void *faulty_take(struct heap *heap, int64_t size)
{
    return is_exhausted() ? NULL : real_take(heap, size);
}

void *faulty_items(struct heap *heap, int64_t count, size_t size)
{
    return is_exhausted() ? NULL : real_items(heap, count, size);
}

void *faulty_reserve(struct heap *heap, struct growing *block, int64_t more)
{
    return is_exhausted() ? NULL : real_reserve(heap, block, more);
}

static spica_status invert(spica_factor *factor, const struct sparse *a)
{
    double *diagonal = test_memory(a->n, sizeof *diagonal);
    const spica_status status = spica_factor_inverse_diagonal(factor, diagonal);
    free(diagonal);
    return status;
}

/* After all its failures, the factor must give the bits that it gave before. */
static void exhaust(struct sparse a, const char *plan,
                    spica_status (*call)(spica_factor *, const struct sparse *))
{
    static const char *const runtimes[] = {"inline", "starpu"};
    spica_factor *factor = factor_of(&a, plan);
    const struct digests before = digests_from(factor, &a);
    for (int r = 0; r < COUNT_OF(runtimes); r++) {
        assert_ok(spica_factor_set_option(factor, "runtime", runtimes[r]));
        int64_t k = 0;
        for (;; k++) {
            blocks_left = k;
            const spica_status status = call(factor, &a);
            if (status >= 0)
                break;
            assert_status(status, SPICA_ERROR_MEMORY);
            assert_message_has("out of memory");
        }
        assert_true(k > 2 && blocks_left >= 0);
        blocks_left = INT64_MAX;
        const struct digests after = digests_from(factor, &a);
        assert_true(same_digests(&before, &after));
    }
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(in_ldlt)
{
    uint64_t seed = 3;
    int inertia[3];
    exhaust(random_indefinite(&seed, 50, TINY_DIAGONAL, inertia),
            "reproducible=ordered tile=10 prune=6 ordering=amd scaling=none", refactor);
}

TEST(in_extended_sums)
{
    exhaust(model_problem("lap3d", 4), "reproducible=extended tile=8 prune=6", refactor);
}

TEST(in_the_selected_inverse)
{
    exhaust(model_problem("lap3d", 5), "reproducible=ordered tile=8 prune=6", invert);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(in_ldlt),
        cmocka_unit_test(in_extended_sums),
        cmocka_unit_test(in_the_selected_inverse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
