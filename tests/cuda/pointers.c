/* The calls of <spica/cuda.h>, on the stand-in. */
#include "spica/cuda.h"
#include "tests/cuda/stand_in/application.h"
#include "tests/support/problems.h"

enum { SIDE = 7, N = SIDE * SIDE, COUNT = 3, LD = N + 5, ROOM = COUNT * LD };

/* A factored system whose values and b are on the device, with room for x. */
struct system {
    struct sparse a;
    spica_matrix view; /* with the values on the device */
    spica_factor *factor;
    double *b_on_host, *b, *x;
    struct CUstream_st stream;
};

static double *device_array(int64_t count)
{
    void *memory;
    assert_int_equal(cudaMalloc(&memory, count * sizeof(double)), cudaSuccess);
    return memory;
}

/* The copy is made only when the stream is waited for. Until then the device has NaNs. */
static void send(const double *to, const double *from, int64_t count, cudaStream_t stream)
{
    assert_int_equal(
        cudaMemcpyAsync((double *)to, from, count * sizeof *to, cudaMemcpyDefault, stream), 0);
}

static int set_up(void **state)
{
    uint64_t seed = 3;
    struct system *s = *state = test_memory(1, sizeof *s);
    fail_call(-1);
    s->a = model_problem("lap2d", SIDE);
    s->view = sparse_view(&s->a);
    s->view.values = device_array(s->a.start[N]);
    s->factor = empty_factor_of(&s->a, "runtime=inline cuda=0");
    s->b_on_host = random_vector(&seed, ROOM);
    s->b = device_array(ROOM);
    s->x = device_array(ROOM);
    memset(s->x, 0, ROOM * sizeof *s->x);
    send(s->view.values, s->a.value, s->a.start[N], &s->stream);
    send(s->b, s->b_on_host, ROOM, &s->stream);
    assert_ok(spica_cuda_factorize(s->factor, &s->view, &s->stream));
    return 0;
}

static int tear_down(void **state)
{
    struct system *s = *state;
    const bool is_clean = s->stream.queued == 0 && cudaGetLastError() == cudaSuccess;
    cudaFree((double *)s->view.values);
    cudaFree(s->b);
    cudaFree(s->x);
    free(s->b_on_host);
    spica_factor_free(s->factor);
    sparse_free(&s->a);
    free(s);
    return !is_clean;
}

/* x must have the bits that the calls of spica.h give, and `gaps` between its columns. */
static void assert_solves(const struct system *s, int64_t ldb, const double *x, int64_t ldx,
                          const double *gaps)
{
    double expected[ROOM];
    memcpy(expected, gaps, sizeof expected);
    spica_factor *factor = factor_of(&s->a, "runtime=inline cuda=0");
    assert_ok(spica_solve(factor, COUNT, s->b_on_host, ldb, expected, ldx));
    assert_at_most(error_of(&s->a, s->b_on_host, x), 1e-15);
    assert_memory_equal(x, expected, sizeof expected);
    spica_factor_free(factor);
}

static const double zeros[ROOM];

static void each_call_follows_the_work_on_its_stream(void **state)
{
    struct system *s = *state;
    const cudaStream_t streams[] = {&s->stream, NULL};
    for (int k = 0; k < COUNT_OF(streams); k++) {
        for (int32_t j = 0; j < N; j++) {
            s->a.value[s->a.start[j]] += 1;
            s->b_on_host[j] += 1;
        }
        send(s->view.values, s->a.value, s->a.start[N], streams[k]);
        assert_ok(spica_cuda_factorize(s->factor, &s->view, streams[k]));
        send(s->b, s->b_on_host, ROOM, streams[k]);
        send(s->x, zeros, ROOM, streams[k]);
        assert_ok(spica_cuda_solve(s->factor, COUNT, s->b, N, s->x, N, streams[k]));
        assert_int_equal(s->stream.queued + default_stream.queued, 0);
        assert_solves(s, N, s->x, N, zeros);
    }
}

static void leading_dimensions_are_kept(void **state)
{
    struct system *s = *state;
    for (int ldb = N; ldb <= LD; ldb += LD - N) {
        for (int ldx = N; ldx <= LD; ldx += LD - N) {
            memset(s->x, 0, sizeof zeros);
            assert_ok(spica_cuda_solve(s->factor, COUNT, s->b, ldb, s->x, ldx, &s->stream));
            assert_solves(s, ldb, s->x, ldx, zeros);
            assert_memory_equal(s->b, s->b_on_host, sizeof zeros);
        }
    }
    assert_ok(spica_cuda_solve(s->factor, COUNT, s->b, LD, s->b, LD, &s->stream));
    assert_solves(s, LD, s->b, LD, s->b_on_host);
}

static void page_locked_memory_is_taken(void **state)
{
    struct system *s = *state;
    double x[ROOM] = {0};
    assert_int_equal(cudaHostRegister(x, sizeof x, cudaHostRegisterPortable), cudaSuccess);
    assert_ok(spica_cuda_solve(s->factor, COUNT, s->b, N, x, N, &s->stream));
    assert_int_equal(cudaHostUnregister(x), cudaSuccess);
    assert_solves(s, N, x, N, zeros);
}

#define assert_refused(call, text)                                                                 \
    do {                                                                                           \
        assert_status(call, SPICA_ERROR_ARGUMENT);                                                 \
        assert_message_has(text);                                                                  \
    } while (0)

static void bad_vectors_are_refused(void **state)
{
    struct system *s = *state;
    const spica_factor *f = s->factor;
    double *b = s->b, *x = s->x;
    assert_refused(spica_cuda_solve(NULL, 1, b, N, x, N, NULL), "the factor is null");
    assert_refused(spica_cuda_solve(f, 1, NULL, N, x, N, NULL), "b is null");
    assert_refused(spica_cuda_solve(f, 1, s->b_on_host, N, x, N, NULL), "b is not device");
    assert_refused(spica_cuda_solve(f, 1, b, N, s->b_on_host, N, NULL), "x is not device");
    assert_refused(spica_cuda_solve(f, -1, b, N, x, N, NULL), "negative");
    assert_refused(spica_cuda_solve(f, 2, b, N - 1, x, N, NULL), "leading dimension of b");
    assert_refused(spica_cuda_solve(f, 2, b, N, b, LD, NULL), "x is b");
    assert_refused(spica_cuda_solve(f, 1, b, N, x + ROOM - N + 1, N, NULL), "pass the end");
    assert_refused(spica_cuda_solve(f, 3, b, INT64_MAX, x, N, NULL), "larger than any memory");
    s->stream.is_capturing = true;
    assert_refused(spica_cuda_solve(f, 1, b, N, x, N, &s->stream), "capturing");
    b[N] = NAN;
    assert_status(spica_cuda_solve(f, 2, b, N, x, N, NULL), SPICA_ERROR_INPUT);
    assert_ok(spica_cuda_solve(f, 0, NULL, 0, NULL, 0, NULL));
    assert_memory_equal(x, zeros, sizeof zeros);
}

static void bad_matrices_are_refused_and_empty_the_factor(void **state)
{
    struct system *s = *state;
    spica_matrix view = sparse_view(&s->a);
    assert_refused(spica_cuda_factorize(s->factor, &view, NULL), "values is not device");
    assert_status(spica_cuda_solve(s->factor, 1, s->b, N, s->x, N, NULL), SPICA_ERROR_STATE);
    assert_refused(spica_cuda_factorize(NULL, &s->view, NULL), "the factor is null");
    assert_refused(spica_cuda_factorize(s->factor, NULL, NULL), "the matrix is null");
    view.values = s->view.values + 1;
    assert_refused(spica_cuda_factorize(s->factor, &view, NULL), "pass the end");
    view = s->view;
    view.columns = s->b;
    assert_refused(spica_cuda_factorize(s->factor, &view, NULL), "columns is on a device");
    ((double *)s->view.values)[1] = NAN;
    assert_status(spica_cuda_factorize(s->factor, &s->view, NULL), SPICA_ERROR_INPUT);
}

/* A singular matrix gives a warning, or an error with a solution. */
static void x_comes_with_the_status_of_the_solve(void **state)
{
    struct system *s = *state;
    double expected[N];
    for (int64_t e = s->a.start[0]; e < s->a.start[1]; e++)
        s->a.value[e] = 0;
    send(s->view.values, s->a.value, s->a.start[N], NULL);
    assert_status(spica_cuda_factorize(s->factor, &s->view, NULL), SPICA_WARNING_SINGULAR);
    assert_status(spica_solve(s->factor, 1, s->b_on_host, N, expected, N),
                  SPICA_ERROR_INCONSISTENT);
    assert_status(spica_cuda_solve(s->factor, 1, s->b, N, s->x, N, NULL), SPICA_ERROR_INCONSISTENT);
    assert_memory_equal(s->x, expected, sizeof expected);
}

static spica_status factor_and_solve(struct system *s)
{
    const spica_status status = spica_cuda_factorize(s->factor, &s->view, &s->stream);
    return status < 0 ? status : spica_cuda_solve(s->factor, COUNT, s->b, LD, s->x, LD, &s->stream);
}

static void each_failure_leaves_nothing_queued(void **state)
{
    struct system *s = *state;
    for (int k = 0; k == 0 || stand_in.failed; k++) {
        fail_call(k);
        const spica_status status = factor_and_solve(s);
        assert_int_equal(status, stand_in.failed ? SPICA_ERROR_RESOURCE : SPICA_OK);
        assert_message_has(stand_in.failed ? stand_in.failed : "");
        assert_int_equal(s->stream.queued, 0);
        assert_int_equal(cudaGetLastError(), cudaSuccess);
    }
    fail_call(-1);
    for (int64_t k = 0, reached = true; reached; k++) {
        fail_allocation(k);
        const spica_status status = factor_and_solve(s);
        reached = allocation_failed();
        assert_true(status == SPICA_OK || (reached && status == SPICA_ERROR_MEMORY));
    }
    assert_solves(s, LD, s->x, LD, zeros);
}

#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(each_call_follows_the_work_on_its_stream),
        CASE(leading_dimensions_are_kept),
        CASE(page_locked_memory_is_taken),
        CASE(bad_vectors_are_refused),
        CASE(bad_matrices_are_refused_and_empty_the_factor),
        CASE(x_comes_with_the_status_of_the_solve),
        CASE(each_failure_leaves_nothing_queued),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
