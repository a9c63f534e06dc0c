/* StarPU with two PoCL devices, where it would abort, hang or measure if left to itself. Functions
 * here take the place of three of OpenCL's, to watch StarPU and to misreport the devices. */
#include "runtime/slabs.h"
#include "runtime/starpu/allocator.h"
#include "runtime/starpu/budget.h"
#include "runtime/starpu/bus_files.h"
#include "runtime/starpu/prefetches.h"
#include "runtime/starpu/workers.h"
#include "tests/support/problems.h"

#include <dlfcn.h>
#include <semaphore.h>
#include <stdatomic.h>

#define REAL(function) ((__typeof__(function) *)dlsym(RTLD_NEXT, #function))

static char home[] = "spica-XXXXXX";
static struct sparse a;

static _Atomic int contexts;
static cl_device_id long_named;
static cl_uint misreported; /* a query of work-group sizes that answers 128, or 0 */

cl_context clCreateContext(const cl_context_properties *properties, cl_uint num_devices,
                           const cl_device_id *devices,
                           void (*pfn_notify)(const char *, const void *, size_t, void *),
                           void *user_data, cl_int *errcode_ret)
{
    contexts++;
    return REAL(clCreateContext)(properties, num_devices, devices, pfn_notify, user_data,
                                 errcode_ret);
}

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info param_name, size_t param_value_size,
                       void *param_value, size_t *param_value_size_ret)
{
    enum { NAME_BYTES = LONGEST_OPENCL_NAME + 2 };
    if (device == long_named && param_name == CL_DEVICE_NAME) {
        if (param_value && param_value_size < NAME_BYTES)
            return CL_INVALID_VALUE;
        if (param_value)
            snprintf(param_value, NAME_BYTES, "%*s", NAME_BYTES - 1, "a long name");
        if (param_value_size_ret)
            *param_value_size_ret = NAME_BYTES;
        return CL_SUCCESS;
    }
    const cl_int code = REAL(clGetDeviceInfo)(device, param_name, param_value_size, param_value,
                                              param_value_size_ret);
    if (param_name == misreported && param_value)
        *(size_t *)param_value = 128;
    return code;
}

cl_int clGetKernelWorkGroupInfo(cl_kernel kernel, cl_device_id device,
                                cl_kernel_work_group_info param_name, size_t param_value_size,
                                void *param_value, size_t *param_value_size_ret)
{
    const cl_int code = REAL(clGetKernelWorkGroupInfo)(kernel, device, param_name, param_value_size,
                                                       param_value, param_value_size_ret);
    if (param_name == misreported && param_value)
        *(size_t *)param_value = 128;
    return code;
}

static int set_up(void **state)
{
    (void)state;
    if (!mkdtemp(home))
        return -1;
    setenv("SPICA_HOME", home, 1);
    setenv("STARPU_OPENCL_ONLY_ON_CPUS", "1", 1);
    setenv("STARPU_BUS_CALIBRATE", "1", 1);
    setenv("POCL_DEVICES", "pthread pthread", 1);
    a = model_problem("lap2d", 6);
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    sparse_free(&a);
    remove_tree(home);
    return 0;
}

static int stop(void **state)
{
    (void)state;
    spica_stop_workers();
    contexts = 0;
    long_named = NULL;
    misreported = 0;
    return 0;
}

/* Starts StarPU through a small factorization, and returns its status. */
static spica_status start(const char *devices)
{
    char settings[128];
    snprintf(settings, sizeof settings, "runtime=starpu workers=1 cuda=0 %s", devices);
    spica_factor *factor = empty_factor_of(&a, settings);
    const spica_status status = refactor(factor, &a);
    spica_factor_free(factor);
    return status;
}

static unsigned device_node(void)
{
    return starpu_worker_get_memory_node(starpu_worker_get_by_type(STARPU_OPENCL_WORKER, 0));
}

TEST(without_devices_starpu_accepts_the_nominal_files)
{
    assert_ok(start("opencl=0"));
    assert_int_equal(contexts, 0);
}

/* The one context is the worker's. */
TEST(with_a_device_the_buses_are_measured_elsewhere)
{
    assert_ok(start("opencl=1"));
    assert_int_equal(contexts, 1);
    const double speed = starpu_transfer_bandwidth(STARPU_MAIN_RAM, device_node());
    assert_true(speed > 0 && speed != NOMINAL_BANDWIDTH);
}

static _Atomic int host_allocations, pinned_allocations;

static int allocate_for_starpu(unsigned node, void **start, size_t bytes, int flags)
{
    (void)node;
    host_allocations++;
    pinned_allocations += (flags & STARPU_MALLOC_PINNED) != 0;
    return -posix_memalign(start, 64, bytes);
}

static int free_for_starpu(unsigned node, void *start, size_t bytes, int flags)
{
    (void)node;
    (void)bytes;
    (void)flags;
    free(start);
    return 0;
}

/* With a CUDA worker, a request for pinned memory would go to cudaHostAlloc() on device 0. */
TEST(the_scratch_of_cpu_workers_is_not_pinned)
{
    starpu_malloc_set_hooks(allocate_for_starpu, free_for_starpu);
    assert_ok(start("opencl=0"));
    spica_stop_workers();
    starpu_malloc_set_hooks(NULL, NULL);
    assert_true(host_allocations > 0 && pinned_allocations == 0);
}

TEST(a_device_with_a_long_name_is_passed_over)
{
    assert_ok(start("opencl=1"));
    starpu_opencl_get_device(0, &long_named);
    assert_ok(start("opencl=0"));
    spica_factor *factor = factor_of(&a, "workers=1 cuda=0 opencl=1");
    assert_int_equal(starpu_memory_node_get_devid(device_node()), 1);
    assert_statistic_is(factor, "devices_short",
                        "opencl device 0 was left out: StarPU cannot take a name of more than 63 "
                        "bytes");
    spica_factor_free(factor);
    assert_status(start("opencl=2"), SPICA_ERROR_RESOURCE);
    assert_message_has("opencl device 0 was left out");
}

TEST(small_work_groups_are_refused_when_a_device_is_opened)
{
    const cl_uint queries[] = {CL_DEVICE_MAX_WORK_GROUP_SIZE, CL_DEVICE_MAX_WORK_ITEM_SIZES,
                               CL_KERNEL_WORK_GROUP_SIZE};
    for (int q = 0; q < COUNT_OF(queries); q++) {
        stop(NULL);
        misreported = queries[q];
        assert_status(start("opencl=1"), SPICA_ERROR_RESOURCE);
        assert_message_has("work-groups of at most 128");
    }
}

/* The data is five times the budget, and of many sizes. All of it is written on the device. */
TEST(large_data_keeps_to_the_budget_and_survives_eviction)
{
    enum { BLOCKS = 20, BUDGET = 24 << 20, STEP = 100 << 10 };
    assert_ok(start("opencl=1"));
    const unsigned node = device_node();
    size_t *withheld = &device_worker(starpu_worker_get_by_type(STARPU_OPENCL_WORKER, 0))->withheld;
    budget_impose(node, BUDGET, withheld);
    starpu_resume();
    char *blocks[BLOCKS];
    starpu_data_handle_t handles[BLOCKS];
    for (int b = 0; b < BLOCKS; b++) {
        const size_t bytes = LEAST_SLAB_BLOCK + (size_t)(b + 1) * STEP;
        blocks[b] = memset(test_memory((int64_t)bytes, 1), b + 1, bytes);
        handles[b] = allocator_register(STARPU_MAIN_RAM, blocks[b], bytes);
        starpu_data_acquire_on_node(handles[b], (int)node, STARPU_RW);
        blocks[b][LEAST_SLAB_BLOCK] = 0;
        starpu_data_release_on_node(handles[b], (int)node);
        assert_in_range((size_t)budget_read(node, *withheld).held, bytes, BUDGET);
    }
    for (int b = 0; b < BLOCKS; b++) {
        starpu_data_unregister(handles[b]);
        assert_int_equal(blocks[b][LEAST_SLAB_BLOCK], b + 1);
        free(blocks[b]);
    }

    /* The slabs are empty now, and give way to small data, which then fills the budget. */
    char *small = test_memory(LEAST_SLAB_BLOCK, 1);
    for (int b = 0; b < 5; b++) {
        handles[b] = allocator_register(STARPU_MAIN_RAM, small, LEAST_SLAB_BLOCK);
        starpu_data_acquire_on_node(handles[b], (int)node, STARPU_R);
    }
    for (int b = 0; b < 5; b++) {
        starpu_data_release_on_node(handles[b], (int)node);
        starpu_data_unregister(handles[b]);
    }
    free(small);
    starpu_pause();
}

static void do_nothing(void *buffers[], void *argument)
{
    (void)buffers;
    (void)argument;
}

static void prefetch_to_device(void *task)
{
    starpu_prefetch_task_input_on_node(task, device_node());
    ((struct starpu_task *)task)->prefetched = 0;
}

/* Registers a number, and runs tasks on the CPU that have prefetched it to the device. */
static starpu_data_handle_t prefetched_in_vain(int *number)
{
    static struct starpu_codelet reader = {
        .cpu_funcs = {do_nothing}, .nbuffers = 1, .modes = {STARPU_R}};
    starpu_data_handle_t handle = allocator_register(STARPU_MAIN_RAM, number, sizeof *number);
    for (int t = 0; t < 3; t++) {
        struct starpu_task *task = starpu_task_create();
        task->cl = &reader;
        task->handles[0] = handle;
        task->priority = 1;
        task->synchronous = 1;
        task->prologue_callback_func = prefetch_to_device;
        task->prologue_callback_arg = task;
        assert_int_equal(starpu_task_submit(task), 0);
        starpu_data_fetch_on_node(handle, device_node(), 0);
    }
    return handle;
}

static void post(void *semaphore)
{
    sem_post(semaphore);
}

/* Unsettled, each of these would abort in a StarPU later than 1.4.12. */
TEST(data_that_was_prefetched_in_vain_can_be_unregistered)
{
    enum { VALID, INVALIDATED, WITHOUT_WAITING };
    assert_ok(start("opencl=1"));
    starpu_resume();
    for (int way = VALID; way <= WITHOUT_WAITING; way++) {
        int number = 42;
        starpu_data_handle_t handle = prefetched_in_vain(&number);
        if (way == INVALIDATED)
            starpu_data_invalidate(handle);
        if (way == WITHOUT_WAITING) {
            sem_t settled;
            sem_init(&settled, 0, 0);
            starpu_data_acquire(handle, STARPU_W);
            starpu_data_release(handle);
            prefetches_settle_then(handle, post, &settled);
            sem_wait(&settled);
        } else {
            prefetches_settle(handle);
        }
        starpu_data_unregister(handle);
        assert_int_equal(number, 42);
    }
    starpu_pause();
}

#define CASE(name) cmocka_unit_test_teardown(name, stop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(without_devices_starpu_accepts_the_nominal_files),
        CASE(with_a_device_the_buses_are_measured_elsewhere),
        CASE(the_scratch_of_cpu_workers_is_not_pinned),
        CASE(a_device_with_a_long_name_is_passed_over),
        CASE(small_work_groups_are_refused_when_a_device_is_opened),
        CASE(large_data_keeps_to_the_budget_and_survives_eviction),
        CASE(data_that_was_prefetched_in_vain_can_be_unregistered),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
