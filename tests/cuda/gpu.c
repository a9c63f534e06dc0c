/* The cases on a real GPU, through the real libraries. */
#include "cuda/cuda.h"
#include "tests/cuda/platform.h"
#include "tests/kernels/device/rig.h"

TEST(without_a_device_opening_fails)
{
    if (rig.device)
        SKIP_TEST("this case is for a machine without a GPU");
    struct device *device;
    char block[64] = {0};
    assert_status(cuda_open(NULL, &device), SPICA_ERROR_RESOURCE);
    assert_message_has("cudaGetDevice");
    assert_null(device);
    assert_false(cuda_pin(block, sizeof block));
}

TEST(the_device_is_described)
{
    need_device();
    const struct processor *processor = device_processor(rig.device);
    assert_true(processor->kind == PROCESSOR_CUDA && processor->name[0] != '\0');
    assert_true(processor->flop_rate > 1e9 && processor->byte_rate > 1e9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_a_device_opening_fails),
        cmocka_unit_test(the_device_is_described),
    };
    return run_device_tests(tests, COUNT_OF(tests));
}
