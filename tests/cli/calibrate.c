/* spica calibrate, on problems small enough to take a moment. */
#include "config.h"
#include "perfmodels/prior.h"
#include "tests/cli/run.h"

#include <stdlib.h>

static int enter_store(void **state)
{
    return setenv("SPICA_HOME", "models", 1) || enter_scratch(state);
}

TEST(every_type_of_task_is_fitted_and_then_used)
{
    run("$S generate lap3d 6 -o a", 0);
    run("$S solve a --runtime starpu --kernels portable --cuda 0 --json", 0);
    assert_file_has("out", "\"calibrated\": 0");
    run("$S calibrate --tile 40 --kernels portable --cuda 0", 0);
    assert_file_has("out", "18 task types");
    assert_file_has("out", "models/cpu-");
    run("$S solve a --runtime starpu --kernels portable --cuda 0 --json", 0);
    assert_file_has("out", "\"calibrated\": 1");

    struct model prior, measured;
    const struct processor core = host_processor("portable");
    model_prior(&core, false, &prior);
    model_load(&core, false, &measured);
    for (int type = 0; type < TASK_TYPES; type++)
        if (!runs_only_beside_devices(type))
            assert_memory_not_equal(&measured.task[type], &prior.task[type],
                                    sizeof prior.task[type]);
}

TEST(a_device_gets_a_model_for_each_mode)
{
    if (!SPICA_HAVE_OPENCL)
        SKIP_TEST("the build has no OpenCL: install libclblast-dev and pocl-opencl-icd");
    run("STARPU_OPENCL_ONLY_ON_CPUS=1 $S calibrate --tile 8 --opencl 1 --cuda 0 --json", 0);
    assert_file_has("out", "{\"kind\": \"cpu\"");
    assert_file_has("out", "\"kernels\": \"fastest\", \"path\": \"models/opencl-");
    assert_file_has("out", "\"kernels\": \"exact\", \"path\": \"models/opencl.exact-");
    run("$S generate lap3d 4 -o a && STARPU_OPENCL_ONLY_ON_CPUS=1 "
        "$S solve a --opencl 1 --cuda 0 --reproducible ordered --json",
        0);
    assert_file_has("out", "\"calibrated\": 1");
}

TEST(mistakes_are_named)
{
    run("$S calibrate matrix.mtx", 2);
    assert_file_has("err", "usage: spica calibrate");
    run("SPICA_HOME=/dev/null $S calibrate --tile 4 --cuda 0", 3);
    assert_file_has("err", "cannot write /dev/null/cpu-");
}

static int cancel(void *context, const char *phase, double done)
{
    (void)done;
    *(bool *)context = strcmp(phase, "calibrate") == 0;
    return 1;
}

TEST(a_cancelled_calibration_stores_nothing)
{
    bool heard = false;
    spica_options *options;
    assert_ok(spica_options_create(&options));
    assert_ok(spica_options_set_progress(options, cancel, &heard));
    assert_status(spica_calibrate(options), SPICA_ERROR_CANCELLED);
    assert_true(heard);
    assert_int_equal(count_files(), 0);
    spica_options_free(options);
}

#define STORE_TEST(name) cmocka_unit_test_setup_teardown(name, enter_store, leave_scratch)

int main(void)
{
    const struct CMUnitTest tests[] = {
        STORE_TEST(every_type_of_task_is_fitted_and_then_used),
        STORE_TEST(a_device_gets_a_model_for_each_mode),
        STORE_TEST(mistakes_are_named),
        STORE_TEST(a_cancelled_calibration_stores_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
