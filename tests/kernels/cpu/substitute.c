/* The kernels of the solves against plain loops. */
#include "tests/kernels/cpu/sets.h"

struct shape {
    struct tile l;
    int32_t width;
    bool backward;
    bool split; /* the triangle and the rectangle in separate calls */
};

static void run_sweep(const struct kernels *kernels, const void *shape, double *x, double *scratch)
{
    (void)scratch;
    const struct shape *s = shape;
    const int32_t n = s->l.columns;
    const struct tile top = tile_block(&s->l, 0, 0, s->split ? n : s->l.rows, n);
    const struct tile below = tile_block(&s->l, top.rows, 0, s->l.rows - top.rows, n);
    if (s->backward) {
        kernels->backward_update(&below, x + top.rows * s->width, x, s->width);
        kernels->backward(&top, x, s->width);
    } else {
        kernels->forward(&top, x, s->width);
        kernels->forward_update(&below, x, x + top.rows * s->width, s->width);
    }
}

static void reference(const struct shape *s, double *x)
{
    const int64_t w = s->width;
    for (int32_t step = 0; step < s->l.columns; step++) {
        const int32_t j = s->backward ? s->l.columns - 1 - step : step;
        const double *l = tile_column(&s->l, j);
        for (int32_t i = j + 1; s->backward && i < s->l.rows; i++)
            x[j * w] -= l[i] * x[i * w];
        x[j * w] /= l[j];
        for (int32_t i = j + 1; !s->backward && i < s->l.rows; i++)
            x[i * w] -= l[i] * x[j * w];
    }
}

static struct shape random_shape(uint64_t *seed, int32_t width)
{
    const int32_t n = ragged_size(seed, 130);
    const int32_t m = n + ragged_size(seed, 130) - 1;
    const struct tile l = {{random_vector(seed, (int64_t)(m + 1) * n)}, m, n, m + 1, 0, 0};
    for (int32_t j = 0; j < n; j++)
        tile_column(&l, j)[j] += 8;
    const bool backward = random_below(seed, 2);
    return (struct shape){l, width, backward, random_below(seed, 2)};
}

TEST(sweeps_match_the_reference)
{
    uint64_t seed = 1;
    for (int round = 0; round < 200; round++) {
        const struct shape s = random_shape(&seed, max32(1, 8 * (round % 5)));
        const int64_t size = (int64_t)s.l.rows * s.width;
        double *x = random_vector(&seed, size);
        double *expected = memcpy(test_memory(size, sizeof *x), x, size * sizeof *x);
        for (int32_t c = 0; c < s.width; c++)
            reference(&s, expected + c);
        check_all_sets(run_sweep, &s, x, expected, size, 1e-13);
        free(s.l.a);
        free(x);
        free(expected);
    }
}

TEST(one_vector_has_the_bits_it_has_in_a_block)
{
    const struct kernels *kernels;
    assert_ok(kernels_select(KERNELS_PORTABLE, &kernels));
    uint64_t seed = 2;
    for (int round = 0; round < 100; round++) {
        struct shape s = random_shape(&seed, 8);
        double *block = random_vector(&seed, s.l.rows * 8);
        double *alone = test_memory(s.l.rows, sizeof *alone);
        for (int32_t i = 0; i < s.l.rows; i++)
            alone[i] = block[i * 8 + 5];
        run_sweep(kernels, &s, block, NULL);
        s.width = 1;
        s.split = !s.split;
        run_sweep(kernels, &s, alone, NULL);
        for (int32_t i = 0; i < s.l.rows; i++)
            assert_memory_equal(&alone[i], &block[i * 8 + 5], sizeof *alone);
        free(s.l.a);
        free(block);
        free(alone);
    }
}

static void run_residual(const struct kernels *kernels, const void *shape, double *r,
                         double *scratch)
{
    const double x[] = {1 + 0x1p-30, 0x1p-70};
    kernels->residual(shape, x, r, r + 2, scratch);
}

/* In plain double precision both entries would come out as zero. |A| |x| follows them. */
TEST(the_residual_keeps_what_rounding_loses)
{
    const struct symmetric a = {2, (int64_t[]){0, 2, 3}, (int32_t[]){1, 0, 0},
                                (double[]){4, 1, 1 + 0x1p-30}};
    const double b[] = {1 + 0x1p-29, 1 + 0x1p-30, 7, 7};
    const double expected[] = {-0x1p-60 - 0x1p-70, -0x1p-68, b[0], b[1]};
    check_all_sets(run_residual, &a, b, expected, 4, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sweeps_match_the_reference),
        cmocka_unit_test(one_vector_has_the_bits_it_has_in_a_block),
        cmocka_unit_test(the_residual_keeps_what_rounding_loses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
