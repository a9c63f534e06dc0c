/* Prints a hash of what each kernel makes of seeded input, for builds to be compared by. It needs
 * nothing but cpu/ and base/. With an argument, it insists on the kernel set of that name. */
#include "base/hash.h"
#include "kernels/cpu/pivoting.h"
#include "kernels/cpu/rounding.h"

#include <inttypes.h>
#include <stdio.h>

enum { MOST = 460, WIDTH = 40 };

static const struct kernels *kernels;
static double a[MOST * MOST], c[MOST * MOST], work[4 * MOST * MOST], d[2 * MOST];
static _Alignas(64) double scratch[KERNEL_SCRATCH];
static int32_t map[MOST];
static uint64_t draws;

static void fill(double *x, int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        x[i] = (double)(hash_word(hash_word(0, draws++), 1) >> 11) * 0x1p-52 - 1;
}

/* As the size of a negligible entry, this drops some of the random ones. */
static const double DROPPED = 1e-3;

static uint64_t cholesky(const struct tile *l)
{
    for (int32_t j = 0; j < l->columns; j++)
        tile_column(l, j)[j] += l->columns + 2;
    const struct tile b = {{c}, l->rows, l->columns, l->rows, 0, 0};
    const int32_t done = kernels->factorize(l, DROPPED, scratch);
    kernels->solve(l, &b, DROPPED, scratch);
    return done;
}

static uint64_t sweeps(const struct tile *l)
{
    cholesky(l);
    for (int32_t width = 1; width <= WIDTH; width += WIDTH - 1) {
        kernels->forward(l, c, width);
        kernels->backward(l, c, width);
    }
    return 0;
}

static uint64_t scattered_update(const struct tile *l)
{
    const struct tile to = {{c}, MOST, MOST, MOST, 0, 0};
    for (int32_t i = 0; i < l->rows; i++)
        map[i] = i + i / 13;
    kernels->update(&(struct update){tile_span(l), tile_span(l), .c = &to, .map = map}, scratch);
    kernels->assemble(l, map, &to);
    return 0;
}

static uint64_t pivoting(const struct tile *l)
{
    struct pivots pivots = {map, d, .eliminated = 0};
    const struct pivot_rule rule = {4, 1e-12, false, RESORT_DELAY, DROPPED};
    factorize_pivoting(kernels, l->rows % 4, rule, l, &pivots,
                       (struct pivoting_workspace){work, scratch, {0}});
    return hash_bytes(pivots.eliminated, d, 2 * sizeof *d * pivots.eliminated);
}

static uint64_t extended_sums(const struct tile *l)
{
    static quad wide[MOST * MOST];
    const int64_t size = (int64_t)l->rows * l->columns;
    const struct tile to = {{c}, l->rows, l->columns, l->rows, 0, 0};
    const bool in_quad = l->rows % 2;
    bool inexact[MOST] = {false};
    const struct extension sum = {memset(work, 0, size * sizeof *work), in_quad ? wide : NULL,
                                  work + size, inexact, NULL};
    for (int64_t i = 0; i < size; i++)
        wide[i] = c[i];
    for (int term = 0; term < 3; term++) {
        (in_quad ? accumulate_in_quad : kernels->accumulate)(l, NULL, &to, &sum);
        for (int64_t i = 0; i < size; i++)
            a[i] *= 1e-11;
    }
    return round_tile(&to, &sum, 1e-20, &(struct rounding_counts){0});
}

static uint64_t residual(const struct tile *l)
{
    static int64_t start[MOST + 1];
    static int32_t row[MOST * MOST];
    for (int32_t j = 0; j < l->columns; j++) {
        start[j + 1] = start[j];
        for (int32_t i = j; i < l->columns; i++)
            row[start[j + 1]++] = i;
    }
    kernels->residual(&(struct symmetric){l->columns, start, row, a}, c + MOST, c, NULL, work);
    return 0;
}

int main(int argc, char **argv)
{
    const int32_t shapes[][2] = {{1, 1},    {7, 3},     {30, 13},  {52, 52},
                                 {101, 40}, {223, 197}, {420, 301}};
    const struct {
        const char *name;
        uint64_t (*run)(const struct tile *l);
    } cases[] = {{"cholesky", cholesky}, {"sweeps", sweeps},      {"update", scattered_update},
                 {"pivoting", pivoting}, {"sums", extended_sums}, {"residual", residual}};
    kernels_select(KERNELS_PORTABLE, &kernels);
    for (enum kernel_set set = KERNELS_AVX512; argc > 1 && strcmp(kernels->name, argv[1]) != 0;
         set++) {
        if (set == KERNELS_BLAS)
            return 1;
        kernels_select(set, &kernels);
    }
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        uint64_t hash = 0;
        for (size_t s = 0; s < sizeof shapes / sizeof *shapes; s++) {
            const struct tile l = {{a}, shapes[s][0], shapes[s][1], shapes[s][0], 0, 0};
            fill(a, MOST * MOST);
            fill(c, MOST * MOST);
            hash = hash_word(hash, cases[k].run(&l));
            hash = hash_bytes(hash_bytes(hash, a, sizeof a), c, sizeof c);
        }
        printf("%s %016" PRIx64 "\n", cases[k].name, hash);
    }
    return 0;
}
