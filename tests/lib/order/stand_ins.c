/* What the libraries do only when they fail or are mismatched. The functions here take the place
 * of theirs. */
#include "tests/lib/order/graphs.h"
#include "tests/support/test.h"

#include <signal.h>
#include <stdio.h>

#include <scotch.h>

int SCOTCH_numSizeof(void)
{
    return sizeof(int64_t);
}

TEST(a_scotch_with_other_integers_is_refused)
{
    struct graph graph = grid_graph(5, 5, 5);
    struct elimination result;
    assert_status(order_graph(&graph, ORDERING_SCOTCH, 1, &result), SPICA_ERROR_RESOURCE);
    assert_message_has("64-bit integers");
    graph_free(&graph);
}

#if SPICA_HAVE_METIS

#include <metis.h>

static sigjmp_buf trap;

static void leave(int number)
{
    siglongjmp(trap, number);
}

/* An allocation fails: METIS raises a signal, and jumps out of its handler without restoring the
 * mask. Were raise() to return, it would go on with a null pointer. */
// NOLINTBEGIN(readability-non-const-parameter): the types are METIS's
int METIS_NodeND(idx_t *nvtxs, idx_t *xadj, idx_t *adjncy, idx_t *vwgt, idx_t *options, idx_t *perm,
                 idx_t *iperm)
// NOLINTEND(readability-non-const-parameter)
{
    assert_true(nvtxs && xadj && adjncy && vwgt && !options && perm && iperm);
    sigaction(SIGABRT, &(struct sigaction){.sa_handler = leave}, NULL);
    if (sigsetjmp(trap, 0) != 0)
        return METIS_ERROR_MEMORY;
    raise(SIGABRT);
    return METIS_ERROR;
}

TEST(metis_runs_out_of_memory_under_any_signal_mask)
{
    struct graph graph = grid_graph(5, 5, 5);
    struct elimination result;
    for (int blocked = 0; blocked <= 1; blocked++) {
        sigset_t mask, callers;
        blocked ? sigfillset(&mask) : sigemptyset(&mask);
        pthread_sigmask(SIG_SETMASK, &mask, &callers);
        assert_status(order_graph(&graph, ORDERING_METIS, 1, &result), SPICA_ERROR_MEMORY);
        pthread_sigmask(SIG_SETMASK, &callers, &mask);
        assert_message_has("METIS");
        assert_int_equal(sigismember(&mask, SIGABRT), blocked);
    }
    graph_free(&graph);
}

#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_scotch_with_other_integers_is_refused),
#if SPICA_HAVE_METIS
        cmocka_unit_test(metis_runs_out_of_memory_under_any_signal_mask),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
