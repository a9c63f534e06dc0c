/* An ordering neither depends on the state of the process nor changes it. */
#include "base/hash.h"
#include "tests/lib/order/graphs.h"
#include "tests/support/test.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>

struct call {
    const struct graph *graph;
    enum ordering method;
    int threads;
    uint64_t digest; /* of the order; 0 after a failure */
};

static void *make_call(void *argument)
{
    struct call *call = argument;
    struct elimination result;
    if (order_graph(call->graph, call->method, call->threads, &result) == SPICA_OK)
        call->digest = hash_bytes(0, result.order, (size_t)call->graph->n * sizeof(int32_t));
    elimination_free(&result);
    return NULL;
}

static uint64_t digest_of(const struct graph *graph, enum ordering method, int threads)
{
    struct call call = {graph, method, threads, 0};
    make_call(&call);
    assert_int_not_equal(call.digest, 0);
    return call.digest;
}

TEST(any_thread_count_gives_the_same_order)
{
    struct graph graph = grid_graph(60, 60, 6);
    const enum ordering methods[] = {ORDERING_SCOTCH, ORDERING_LEVELS, ORDERING_MULTILEVEL};
    for (int m = 0; m < 3; m++) {
        const uint64_t expected = digest_of(&graph, methods[m], 1);
        for (int threads = 2; threads <= 64; threads = 3 * threads - 1)
            assert_int_equal(digest_of(&graph, methods[m], threads), expected);
    }
    graph_free(&graph);
}

TEST(concurrent_callers_get_the_same_order)
{
    enum { CALLERS = 4 };
    struct graph graph = random_graph(5000, 10000, 1, 1);
    for (int m = 0; m < METHOD_COUNT; m++) {
        pthread_t callers[CALLERS];
        struct call calls[CALLERS];
        for (int c = 0; c < CALLERS; c++) {
            calls[c] = (struct call){&graph, METHODS[m], c + 1, 0};
            assert_int_equal(pthread_create(&callers[c], NULL, make_call, &calls[c]), 0);
        }
        for (int c = 0; c < CALLERS; c++)
            pthread_join(callers[c], NULL);
        const uint64_t alone = digest_of(&graph, METHODS[m], 1);
        for (int c = 0; c < CALLERS; c++)
            assert_int_equal(calls[c].digest, alone);
    }
    graph_free(&graph);
}

TEST(the_callers_random_numbers_are_kept)
{
    struct graph graph = grid_graph(14, 14, 14);
    for (int m = 0; m < METHOD_COUNT; m++) {
        srand(7);
        const int first = rand();
        const int second = rand();
        srand(7);
        const uint64_t digest = digest_of(&graph, METHODS[m], 2);
        assert_int_equal(rand(), first);
        assert_int_equal(digest_of(&graph, METHODS[m], 2), digest);
        assert_int_equal(rand(), second);
    }
    graph_free(&graph);
}

static void on_signal(int number, siginfo_t *info, void *context)
{
    (void)number;
    (void)info;
    (void)context;
}

TEST(signal_handlers_and_affinity_are_kept)
{
    struct graph graph = grid_graph(14, 14, 14);
    const struct sigaction ours = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_RESTART};
    struct sigaction original;
    struct sigaction before;
    struct sigaction after;
    cpu_set_t cpus_before;
    cpu_set_t cpus_after;
    sigaction(SIGTERM, &ours, &original);
    sigaction(SIGTERM, NULL, &before);
    sched_getaffinity(0, sizeof cpus_before, &cpus_before);

    for (int m = 0; m < METHOD_COUNT; m++)
        digest_of(&graph, METHODS[m], 2);

    sigaction(SIGTERM, &original, &after);
    sched_getaffinity(0, sizeof cpus_after, &cpus_after);
    assert_true(after.sa_sigaction == on_signal);
    assert_int_equal(after.sa_flags, before.sa_flags);
    assert_true(CPU_EQUAL(&cpus_before, &cpus_after));
    graph_free(&graph);
}

static void fail_each_allocation(const struct graph *graph, enum ordering method)
{
    for (int64_t k = 0;; k++) {
        struct elimination result;
        fail_allocation(k);
        const spica_status status = order_graph(graph, method, 2, &result);
        if (!allocation_failed()) {
            assert_ok(status);
            assert_true(k > 0);
            elimination_free(&result);
            return;
        }
        assert_status(status, SPICA_ERROR_MEMORY);
        assert_message_has("out of memory");
        assert_null(result.order);
    }
}

TEST(any_allocation_may_fail)
{
    struct graph graph = with_dense_rows(with_unknowns(grid_graph(13, 13, 13), 4, 6, 1), 2);
    fail_each_allocation(&graph, ORDERING_NATURAL);
    for (int m = 0; m < METHOD_COUNT; m++)
        fail_each_allocation(&graph, METHODS[m]);
    graph_free(&graph);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_thread_count_gives_the_same_order),
        cmocka_unit_test(concurrent_callers_get_the_same_order),
        cmocka_unit_test(the_callers_random_numbers_are_kept),
        cmocka_unit_test(signal_handlers_and_affinity_are_kept),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
