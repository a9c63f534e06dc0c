/* The cases on the first OpenCL device, and the opening of such devices. */
#include "opencl/opencl.h"
#include "kernels/device/task.h"
#include "opencl/library.h"
#include "tests/kernels/device/rig.h"

#include <pthread.h>
#include <unistd.h>

static cl_device_id id;
static cl_context context;
static cl_command_queue queue;

static bool find_device(void)
{
    cl_platform_id platforms[8];
    cl_uint count = 0;
    clGetPlatformIDs(8, platforms, &count);
    struct processor processor;
    for (cl_uint p = 0; p < count && p < 8; p++)
        if (clGetDeviceIDs(platforms[p], CL_DEVICE_TYPE_ALL, 1, &id, NULL) == CL_SUCCESS &&
            opencl_describe(id, &processor) == SPICA_OK)
            return true;
    return false;
}

const char platform_absence[] = "there is no OpenCL device: install pocl-opencl-icd";

struct device *platform_open(void)
{
    if (!find_device())
        return NULL;
    context = clCreateContext(NULL, 1, &id, NULL, NULL, NULL);
    queue = clCreateCommandQueue(context, id, 0, NULL);
    struct device *device;
    assert_ok(opencl_open(queue, &device));
    return device;
}

void platform_close(struct device *device)
{
    device_close(device);
    clReleaseCommandQueue(queue);
    clReleaseContext(context);
}

void *platform_upload(const void *from, size_t bytes)
{
    cl_mem memory = clCreateBuffer(context, CL_MEM_COPY_HOST_PTR, bytes, (void *)from, NULL);
    assert_non_null(memory);
    return memory;
}

void platform_download(void *to, void *memory, size_t bytes)
{
    assert_int_equal(clEnqueueReadBuffer(queue, memory, CL_TRUE, 0, bytes, to, 0, NULL, NULL), 0);
}

void platform_release(void *memory)
{
    assert_int_equal(clFinish(queue), CL_SUCCESS);
    assert_int_equal(clReleaseMemObject(memory), CL_SUCCESS);
}

TEST(the_device_is_described)
{
    need_device();
    const struct processor *processor = device_processor(rig.device);
    cl_device_type type = 0;
    clGetDeviceInfo(id, CL_DEVICE_TYPE, sizeof type, &type, NULL);
    assert_int_equal(processor->kind, PROCESSOR_OPENCL);
    assert_int_equal(processor->is_host, (type & CL_DEVICE_TYPE_CPU) != 0);
    assert_true(processor->name[0] != '\0');
    assert_true(processor->flop_rate > 1e8 && processor->flop_rate < 1e15);
    assert_true(processor->byte_rate > 1e8 && processor->byte_rate < 1e14);
}

/* Only a product this large makes CLBlast use its temporary buffer. */
TEST(a_whole_piece_fits_the_temporary_buffer)
{
    need_device();
    const int32_t n = rig.device->piece - 1;
    const struct tile a = random_tile((struct range){2 * n, 3 * n}, (struct range){0, n});
    const struct tile b = random_tile((struct range){n, 2 * n}, (struct range){0, n});
    const struct tile c = random_tile(tile_rows(&a), tile_rows(&b));
    const struct tile blank = blank_tile(tile_rows(&a), tile_rows(&b));
    const struct update updates[] = {
        {tile_span(&a), tile_span(&b), .c = &c},
        {tile_span(&a), tile_span(&b), .c = &blank, .overwrite = true}};
    device_side();
    for (int u = 0; u < COUNT_OF(updates); u++)
        device_update(rig.device, &updates[u]);
    cpu_side();
    for (int u = 0; u < COUNT_OF(updates); u++)
        rig.cpu->update(&updates[u], rig.scratch);
    assert_sides_agree();
}

static void *open_and_close(void *opened)
{
    cl_command_queue own = clCreateCommandQueue(context, id, 0, NULL);
    struct device *device;
    *(spica_status *)opened = opencl_open(own, &device);
    device_close(device);
    clReleaseCommandQueue(own);
    return NULL;
}

/* Queues, programs and buffers each hold one. */
static cl_uint references_to(cl_context held)
{
    cl_uint count = 0;
    clGetContextInfo(held, CL_CONTEXT_REFERENCE_COUNT, sizeof count, &count, NULL);
    return count;
}

/* A driver may let go of a finished command's objects on a thread of its own. */
static void assert_references_fall_to(cl_context held, cl_uint count)
{
    for (int wait = 0; wait < 1000 && references_to(held) > count; wait++)
        usleep(10000);
    assert_at_most(references_to(held), count);
}

TEST(two_threads_open_at_once_and_leave_nothing)
{
    need_device();
    const cl_uint references = references_to(context);
    pthread_t other;
    spica_status opened[2];
    assert_int_equal(pthread_create(&other, NULL, open_and_close, &opened[0]), 0);
    open_and_close(&opened[1]);
    pthread_join(other, NULL);
    assert_ok(opened[0]);
    assert_ok(opened[1]);
    assert_references_fall_to(context, references);
}

TEST(clblast_lets_go_of_the_context)
{
    need_device();
    cl_context fresh = clCreateContext(NULL, 1, &id, NULL, NULL, NULL);
    cl_command_queue own = clCreateCommandQueue(fresh, id, 0, NULL);
    struct device *device;
    assert_ok(opencl_open(own, &device));
    const struct operand row = {device->workspace, {0, 1, 2, 1, 1, 0, 0}};
    const struct operand a = operand_part(row, 0, 0, 1, 1);
    assert_ok(device->driver->gemm(device, a, a, true, 0, operand_part(row, 0, 1, 1, 1)));
    device_close(device);
    clReleaseCommandQueue(own);
    assert_references_fall_to(fresh, 1);
    clReleaseContext(fresh);
}

TEST(a_failed_opening_says_why)
{
    need_device();
    struct device *device;
    assert_status(opencl_open(NULL, &device), SPICA_ERROR_RESOURCE);
    assert_message_has("clGetCommandQueueInfo");
    assert_null(device);

    fail_allocation(0);
    assert_status(opencl_open(queue, &device), SPICA_ERROR_MEMORY);
    assert_true(allocation_failed());

    cl_command_queue unordered =
        clCreateCommandQueue(context, id, CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE, NULL);
    if (!unordered)
        SKIP_TEST("the OpenCL device has no queues that run out of order");
    assert_status(opencl_open(unordered, &device), SPICA_ERROR_ARGUMENT);
    assert_message_has("in order");
    clReleaseCommandQueue(unordered);
}

/* The binding claims more memory than there is, which CLBlast checks. */
TEST(an_error_of_clblast_is_a_status)
{
    need_device();
    enum { N = 200 };
    static double numbers[3 * N * N];
    const struct binding binding = {numbers, sizeof numbers, platform_upload(numbers, 8), 0};
    const struct tile all = {{numbers}, 3 * N, N, 3 * N, 0, 0};
    const struct tile c = {{numbers}, N, N, 3 * N, 2 * N, N};
    device_begin(rig.device, &binding, 1, false);
    device_update(rig.device,
                  &(struct update){{&all, {2 * N, 3 * N}}, {&all, {N, 2 * N}}, .c = &c});
    assert_status(device_end(rig.device), SPICA_ERROR_RESOURCE);
    assert_message_has("CLBlastDgemm");
    platform_release(binding.memory);
}

/* With this tuning three quarters of a product are wrong, if the library has the fault. It cannot
 * be taken back, so this test comes last. */
TEST(a_faulty_kernel_of_clblast_is_avoided)
{
    need_device();
    const char *names[] = {"GEMMK", "KREG", "KWG", "KWI", "MDIMA", "MDIMC", "MWG", "NDIMB",
                           "NDIMC", "NWG",  "SA",  "SB",  "STRM",  "STRN",  "VWM", "VWN"};
    const size_t values[] = {1, 2, 1, 1, 16, 16, 16, 8, 8, 64, 0, 0, 0, 0, 1, 1};
    const char *threshold = "XGEMM_MIN_INDIRECT_SIZE";
    assert_int_equal(CLBlastOverrideParameters(id, "Xgemm", CLBlastPrecisionDouble, COUNT_OF(names),
                                               names, values),
                     0);
    for (size_t least = PIECE; least <= PIECE + 1; least++) {
        struct device *device;
        assert_int_equal(CLBlastOverrideParameters(id, "GemmRoutine", CLBlastPrecisionDouble, 1,
                                                   &threshold, &least),
                         0);
        assert_ok(opencl_open(queue, &device));
        assert_int_equal(suits_library(device, 1e12), !SECOND_KERNEL_IS_FAULTY || least > PIECE);
        device_close(device);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_device_is_described),
        cmocka_unit_test(a_whole_piece_fits_the_temporary_buffer),
        cmocka_unit_test(two_threads_open_at_once_and_leave_nothing),
        cmocka_unit_test(clblast_lets_go_of_the_context),
        cmocka_unit_test(a_failed_opening_says_why),
        cmocka_unit_test(an_error_of_clblast_is_a_status),
        cmocka_unit_test(a_faulty_kernel_of_clblast_is_avoided),
    };
    return run_device_tests(tests, COUNT_OF(tests));
}
