/* The checker of kernels finds each kind of fault, and passes the same kernel without it. */
#include "tests/cuda/faulty_kernels.h"
#include "tests/cuda/platform.h"
#include "tests/kernels/device/rig.h"

enum { LAUNCH_THREADS = FAULTY_GROUPS * THREADS };

static cudaError_t launch_faulty(const struct faulty_kernel *faulty, bool mended)
{
    static const double zeros[LAUNCH_THREADS];
    void *in = platform_upload(zeros, sizeof zeros);
    void *least = platform_upload(zeros, sizeof(int32_t));
    void *out;
    assert_int_equal(cudaMalloc(&out, sizeof zeros), cudaSuccess);
    const cudaError_t error =
        cudaLaunchKernel(&faulty->kernel, (dim3){FAULTY_GROUPS, 1, 1}, (dim3){THREADS, 1, 1},
                         (void *[]){&mended, &in, &out, &least}, 0, platform_stream);
    platform_release(in);
    platform_release(out);
    platform_release(least);
    return error;
}

/* Two launches in a row run their threads and groups in opposite orders. */
static void only_the_faulty_form_fails(void **state)
{
    const struct faulty_kernel *faulty = *state;
    for (int run = 0; run < 4; run++) {
        const bool mended = run < 2;
        const cudaError_t error = launch_faulty(faulty, mended);
        const char *said = cudaGetErrorString(error);
        if (mended ? error != cudaSuccess
                   : !strstr(said, faulty->access) || !strstr(said, faulty->remark))
            STOP_TEST("the %s kernel gave: %s", mended ? "mended" : "faulty", said);
    }
}

/* ---- Barriers taken out of a real kernel ---- */

enum { MOST_BARRIERS = 16 };

/* The lines of product.h at which threads have met a barrier, and the one to skip, or 0. */
static int barrier_lines[MOST_BARRIERS], barrier_count, skipped_line;

static bool skips_barrier(const char *file, int line)
{
    if (!strstr(file, "source/product.h"))
        return false;
    int b = 0;
    while (b < barrier_count && barrier_lines[b] != line)
        b++;
    if (b == barrier_count && b < MOST_BARRIERS)
        barrier_lines[barrier_count++] = line;
    return line == skipped_line;
}

/* An update whose operands pass through local memory in several slabs. */
static spica_status update_without(int line)
{
    const struct range depth = {0, 40}, rows = {40, 104};
    const struct tile a = random_tile(rows, depth), c = random_tile(rows, rows);
    skipped_line = line;
    stand_in.skips_barrier = skips_barrier;
    rig.exact = true;
    device_side();
    device_update(rig.device, &(struct update){{&a, rows}, {&a, rows}, NULL, &c, NULL, false});
    const spica_status status = device_end(rig.device);
    stand_in.skips_barrier = NULL;
    end_trial();
    return status;
}

TEST(each_barrier_removed_from_the_product_is_missed)
{
    need_device();
    assert_ok(update_without(0));
    assert_true(barrier_count >= 2);
    for (int b = 0; b < barrier_count; b++) {
        assert_status(update_without(barrier_lines[b]), SPICA_ERROR_RESOURCE);
        print_message("# without line %d: %s\n", barrier_lines[b], spica_message());
        assert_message_has("_on_device failed");
        assert_message_has("of local memory");
    }
    assert_ok(update_without(0));
}

int main(void)
{
    struct CMUnitTest tests[32] = {
        cmocka_unit_test(each_barrier_removed_from_the_product_is_missed)};
    int count = 1;
    for (struct faulty_kernel *k = faulty_kernels; k < faulty_kernels + faulty_kernel_count; k++)
        tests[count++] =
            (struct CMUnitTest){k->name, only_the_faulty_form_fails, .initial_state = k};
    return _cmocka_run_group_tests("checker", tests, count, open_rig, close_rig);
}
