#include "perfmodels/stored.h"

#include "base/numbers.h"
#include "base/store.h"
#include "perfmodels/prior.h"
#include "tests/support/test.h"

#include <locale.h>
#include <stdlib.h>

#define HEAD "spica model 1\n"
#define UPDATE "update 1.5e-5 2.5e-13 0 1e-6 10\n"

static const struct processor gpu = {PROCESSOR_CUDA, "A GPU (80 GB) / 2", 7e12, 9e11, false};
static const struct calibration updates = {.task[TASK_UPDATE] = {1.5e-5, 2.5e-13, 0, 1e-6},
                                           .samples[TASK_UPDATE] = 10};

static int enter_store(void **state)
{
    *state = strdup("/tmp/spica-store-XXXXXX");
    return *state && mkdtemp(*state) ? setenv("SPICA_HOME", *state, 1) : -1;
}

static int leave_store(void **state)
{
    remove_tree(*state);
    free(*state);
    return 0;
}

static void store_text(const struct processor *processor, const char *text)
{
    char name[CALIBRATION_NAME_SIZE];
    calibration_name(processor, false, name);
    assert_ok(store_write(name, text, strlen(text)));
}

/* The model must be the prior, but for the updates if they are `calibrated`. */
static void assert_loads(const struct processor *processor, bool exact, bool calibrated)
{
    struct model loaded, expected;
    model_load(processor, exact, &loaded);
    model_prior(processor, exact, &expected);
    if (calibrated)
        expected.task[TASK_UPDATE] = updates.task[TASK_UPDATE];
    assert_int_equal(loaded.calibrated, calibrated);
    assert_memory_equal(loaded.task, expected.task, sizeof loaded.task);
}

TEST(a_calibration_serves_its_own_processor_and_mode)
{
    struct processor other = gpu;
    other.kind = PROCESSOR_OPENCL;
    assert_loads(&gpu, false, false);
    assert_ok(calibration_write(&gpu, false, &updates));
    assert_loads(&gpu, false, true);
    assert_loads(&gpu, true, false);
    assert_loads(&other, false, false);
}

TEST(a_core_has_one_calibration_for_both_modes)
{
    const struct processor core = host_processor("portable");
    assert_ok(calibration_write(&core, false, &updates));
    assert_loads(&core, true, true);
}

TEST(the_locale_does_not_matter)
{
    if (!setlocale(LC_ALL, "de_DE.UTF-8"))
        SKIP_TEST(NO_LOCALE);
    assert_ok(calibration_write(&gpu, false, &updates));
    assert_loads(&gpu, false, true);
    setlocale(LC_ALL, "C");
    assert_loads(&gpu, false, true);
}

TEST(comments_and_unknown_types_are_skipped)
{
    store_text(&gpu, HEAD "# a comment\n\n" UPDATE "update_twice a b\nupd 1 1 1 1\nend\n");
    assert_loads(&gpu, false, true);
}

TEST(a_damaged_file_counts_as_absent)
{
    static const char *const texts[] = {
        "",
        HEAD UPDATE,
        HEAD UPDATE "en",
        "spica model 2\n" UPDATE "end\n",
        HEAD UPDATE "solve 1 1 1\nend\n",
        HEAD UPDATE "solve 1 1 1 1,5\nend\n",
        HEAD UPDATE "solve 1 -1 1 1\nend\n",
        HEAD UPDATE "solve 1 nan 1 1\nend\n",
        HEAD UPDATE "solve 1 1e300 1 1\nend\n",
        HEAD UPDATE "solve 0 0 0 0\nend\n",
    };
    for (int t = 0; t < COUNT_OF(texts); t++) {
        store_text(&gpu, texts[t]);
        assert_loads(&gpu, false, false);
    }
}

TEST(a_store_that_cannot_be_written_is_an_error)
{
    setenv("SPICA_HOME", "/dev/null/spica", 1);
    assert_status(calibration_write(&gpu, false, &updates), SPICA_ERROR_RESOURCE);
    assert_message_has("cannot write /dev/null/spica/cuda-A-GPU");
}

#define STORE_TEST(name) cmocka_unit_test_setup_teardown(name, enter_store, leave_store)

int main(void)
{
    const struct CMUnitTest tests[] = {
        STORE_TEST(a_calibration_serves_its_own_processor_and_mode),
        STORE_TEST(a_core_has_one_calibration_for_both_modes),
        STORE_TEST(the_locale_does_not_matter),
        STORE_TEST(comments_and_unknown_types_are_skipped),
        STORE_TEST(a_damaged_file_counts_as_absent),
        STORE_TEST(a_store_that_cannot_be_written_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
