/* The cases on the stand-in, and what only a stand-in can show: every path of failure. */
#include "cuda/cuda.h"
#include "tests/cuda/platform.h"
#include "tests/cuda/stand_in/stand_in.h"
#include "tests/kernels/device/rig.h"

TEST(rates_come_from_the_attributes)
{
    const struct processor *processor = device_processor(rig.device);
    assert_int_equal(processor->kind, PROCESSOR_CUDA);
    assert_string_equal(processor->name, "stand-in");
    assert_at_most(fabs(processor->flop_rate - 9.7e12), 0.05e12);
    assert_at_most(fabs(processor->byte_rate - 1555e9), 1e9);
}

/* The message names the call that failed, and its error is not left on the thread. */
static void assert_reported(spica_status status)
{
    const bool allocates = strstr(stand_in.failed, "Malloc") || strstr(stand_in.failed, "Create");
    assert_int_equal(status, allocates ? SPICA_ERROR_MEMORY : SPICA_ERROR_RESOURCE);
    assert_message_has(strstr(stand_in.failed, "Launch") ? "_on_device" : stand_in.failed);
    assert_int_equal(cudaGetLastError(), cudaSuccess);
}

TEST(any_call_of_an_opening_may_fail)
{
    const int held = stand_in.held;
    struct device *device;
    for (int k = 0;; k++) {
        fail_call(k);
        const spica_status status = cuda_open(platform_stream, &device);
        if (!stand_in.failed) {
            assert_true(status == SPICA_OK && k > 20);
            break;
        }
        assert_reported(status);
        if (strcmp(stand_in.failed, "cudaFuncGetAttributes") == 0)
            assert_message_has("build for the stand-in with -Dnvcc_architectures");
        assert_null(device);
        assert_int_equal(stand_in.held, held);
    }
    fail_call(-1);
    device_close(device);
    assert_int_equal(stand_in.held, held);

    fail_allocation(0);
    assert_status(cuda_open(platform_stream, &device), SPICA_ERROR_MEMORY);
    assert_true(allocation_failed());
}

/* Queues the factorization of a new tile, with the k-th call failing. */
static const struct findings *queue_factorization(int32_t order, int k)
{
    const struct tile a = dominant_tile(0, order, order);
    const struct pivot_test test = unit_diagonal(order, 0);
    device_side();
    fail_call(k);
    device_factorize(rig.device, &a, 0, test);
    return device_findings(rig.device);
}

/* In three pieces, a factorization makes every kind of call. None follows the one that failed. */
TEST(any_call_of_a_task_may_fail)
{
    const char *kinds[] = {"Launch", "Memcpy", "gemm", "syrk", "trsm", "bufferSize", "Dpotrf"};
    int seen = 0;
    need_device();
    rig.device->piece = 8;
    rig.device->least_flops = 0;
    for (int k = 0;; k++) {
        const struct findings *found = queue_factorization(24, k);
        const spica_status status = device_end(rig.device);
        assert_int_equal(found->failed, NO_COLUMN);
        if (!stand_in.failed) {
            assert_ok(status);
            break;
        }
        assert_reported(status);
        assert_int_equal(stand_in.calls, k + 1);
        int kind = 0;
        while (!strstr(stand_in.failed, kinds[kind]))
            assert_true(++kind < COUNT_OF(kinds));
        seen |= 1 << kind;
        end_trial();
    }
    fail_call(-1);
    assert_int_equal(seen, (1 << COUNT_OF(kinds)) - 1);
}

TEST(a_greedy_potrf_is_refused)
{
    need_device();
    stand_in.potrf_extra = (int)(workspace_bytes(rig.device->piece) / sizeof(double));
    queue_factorization(300, -1);
    stand_in.potrf_extra = 0;
    assert_status(device_end(rig.device), SPICA_ERROR_MEMORY);
    assert_message_has("cusolverDnDpotrf");
}

TEST(only_large_inexact_operations_reach_the_libraries)
{
    need_device();
    for (int run = 0; run < 4; run++) {
        const bool is_large = run & 1;
        rig.exact = run & 2;
        queue_factorization(is_large ? 300 : 60, -1);
        cpu_side();
        assert_int_equal(stand_in.library_calls > 0, is_large && !rig.exact);
        end_trial();
    }
}

TEST(counting_and_pinning_survive_errors)
{
    static char block[4096];
    const int held = stand_in.held;
    fail_call(0);
    assert_int_equal(cuda_count(), 0);
    fail_call(0);
    assert_false(cuda_pin(block, sizeof block));
    assert_int_equal(cudaGetLastError(), cudaSuccess);
    assert_true(cuda_select(0) && !cuda_select(1));
    assert_int_equal(cuda_free_bytes(), 1 << 30);
    assert_true(cuda_pin(block, sizeof block));
    assert_int_equal(stand_in.held, held + 1);
    cuda_unpin(block);
    cuda_unpin(block);
    assert_int_equal(stand_in.held, held);
    assert_int_equal(cudaGetLastError(), cudaSuccess);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rates_come_from_the_attributes),
        cmocka_unit_test(any_call_of_an_opening_may_fail),
        cmocka_unit_test(any_call_of_a_task_may_fail),
        cmocka_unit_test(a_greedy_potrf_is_refused),
        cmocka_unit_test(only_large_inexact_operations_reach_the_libraries),
        cmocka_unit_test(counting_and_pinning_survive_errors),
    };
    return run_device_tests(tests, COUNT_OF(tests));
}
