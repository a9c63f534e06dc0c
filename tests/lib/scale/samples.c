#include "tests/lib/scale/samples.h"

struct sample sample_of_sparse(const struct sparse *lower, bool reversed)
{
    const int32_t n = lower->n;
    const int64_t room = lower->start[n] + n;
    int64_t *start = test_memory(n + 1, sizeof(int64_t));
    int32_t *row = test_memory(room, sizeof(int32_t));
    double *value = test_memory(room, sizeof(double));
    int64_t size = 0;
    for (int32_t k = 0; k < n; k++) {
        row[size++] = reversed ? n - 1 - k : k;
        for (int64_t p = lower->start[k]; p < lower->start[k + 1]; p++) {
            const int64_t q = lower->row[p] == k ? start[k] : size++;
            row[q] = reversed ? n - 1 - lower->row[p] : lower->row[p];
            value[q] = lower->value[p];
        }
        start[k + 1] = size;
    }
    return (struct sample){
        .a = {n, start, row, value},
        .value = value,
        .s = {test_memory(n, sizeof(double)), test_memory(n, sizeof(int64_t)),
              test_memory(n, sizeof(int32_t))},
        .scaled = test_memory(room, sizeof(double)),
        .partner = test_memory(n, sizeof(int32_t)),
    };
}

struct sample sample_of_dense(const double *dense, int32_t n)
{
    double *backwards = test_memory(n * n, sizeof(double));
    for (int32_t p = 0; p < n * n; p++)
        backwards[p] = dense[n * n - 1 - p];
    struct sparse lower = sparse_of(backwards, n);
    const struct sample sample = sample_of_sparse(&lower, true);
    sparse_free(&lower);
    free(backwards);
    return sample;
}

struct sample empty_band(int32_t n, int32_t width, int32_t border)
{
    struct sparse lower;
    assert_ok(sparse_create(n, (int64_t)n * (width + border), &lower));
    int64_t size = 0;
    for (int32_t j = 0; j < n; j++) {
        for (int32_t i = j + 1; i < n; i++) {
            if (i > j + width)
                i = max32(i, n - border);
            if (i < n) {
                lower.row[size] = i;
                lower.value[size++] = 0;
            }
        }
        lower.start[j + 1] = size;
    }
    const struct sample sample = sample_of_sparse(&lower, false);
    sparse_free(&lower);
    return sample;
}

void sample_free(struct sample *sample)
{
    free((void *)sample->a.start);
    free((void *)sample->a.row);
    free(sample->value);
    free(sample->s.scale);
    free(sample->s.anchor);
    free(sample->s.match);
    free(sample->scaled);
    free(sample->partner);
}

double *random_saddle(uint64_t *seed, int32_t n, int32_t primal, int32_t degree, double bits)
{
    double *dense = test_memory(n * n, sizeof(double));
    for (int32_t k = 0; k < n * degree / 2; k++) {
        const int32_t j = random_below(seed, primal);
        const int32_t i = k % 4 == 3 ? j : random_below(seed, n);
        const double size = exp2(bits * random_real(seed));
        dense[i * n + j] = dense[j * n + i] = random_below(seed, 2) ? size : -size;
    }
    return dense;
}

static void check_list(const struct sample *sample, int32_t k, bool *anchored)
{
    const struct symmetric *a = &sample->a;
    const struct scaling *s = &sample->s;
    const int32_t j = a->row[a->start[k]];
    for (int64_t p = a->start[k]; p < a->start[k + 1]; p++) {
        const int32_t i = a->row[p];
        const double exact = ldexp(a->value[p], ilogb(s->scale[i]) + ilogb(s->scale[j]));
        assert_at_most(fabs(sample->scaled[p] - exact), 0x1p-300);
        assert_at_most(fabs(exact), 2);
        assert_true(a->value[p] == 0 || (s->anchor[i] >= 0 && s->anchor[j] >= 0));
        anchored[i] |= s->anchor[i] == p && a->value[p] != 0;
        anchored[j] |= s->anchor[j] == p && a->value[p] != 0;
    }
}

int check_scaling(const struct sample *sample, scaling_method *method)
{
    const struct scaling *s = &sample->s;
    assert_ok(method(&sample->a, s));
    scaling_apply(&sample->a, s->scale, sample->scaled);
    bool *anchored = test_memory(sample->a.n, sizeof(bool));
    for (int32_t k = 0; k < sample->a.n; k++)
        check_list(sample, k, anchored);
    int widest = 0;
    for (int32_t i = 0; i < sample->a.n; i++) {
        const int exponent = ilogb(s->scale[i]);
        assert_true(s->scale[i] == ldexp(1, exponent));
        widest = max32(widest, abs(exponent));
        if (!anchored[i])
            assert_true(s->anchor[i] == -1 && exponent == 0);
        else if (exponent < SCALE_EXPONENT_LIMIT)
            assert_true(fabs(sample->scaled[s->anchor[i]]) > 0.25);
    }
    assert_at_most(widest, SCALE_EXPONENT_LIMIT);
    free(anchored);
    return widest;
}
