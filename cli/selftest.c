/* The command selftest: tests the CPU's workers and each device, and reports on them. The text
 * appears as the tests go, so that it shows how far they came if a driver ends the process. */
#include "lib/selftest/selftest.h"

#include "base/memory.h"
#include "base/status.h"
#include "cli/commands.h"
#include "cli/progress.h"
#include "cli/selftest_report.h"
#include "cli/support/signals.h"
#include "lib/api/options.h"

#include <stdio.h>

/* Tests a subject with the exact kernels and then with the fastest. */
static spica_status test_subject(const struct arguments *arguments, struct subject subject,
                                 struct subject_test tests[TESTS_PER_SUBJECT])
{
    if (!arguments->json)
        print_subject(subject);
    for (int t = 0; t < TESTS_PER_SUBJECT; t++) {
        tests[t] = (struct subject_test){.subject = subject, .exact = t == 0};
        fflush(stdout);
        begin_call();
        TRY(end_call(selftest_run(&arguments->options->settings, &tests[t]), NULL));
    }
    if (!arguments->json)
        print_subject_tests(tests);
    return SPICA_OK;
}

/* The status and the message of the first among the worst tests. */
static spica_status conclude(const struct subject_test *tests, int count)
{
    const struct subject_test *worst = tests;
    for (const struct subject_test *test = tests; test < tests + count; test++)
        worst = test->result > worst->result ? test : worst;
    if (worst->result == RESULT_AGREES)
        return SPICA_OK;
    return FAIL(worst->result == RESULT_DIFFERS ? SPICA_ERROR_ACCURACY : SPICA_ERROR_RESOURCE,
                "the self-test failed on %s: %s", subject_name(worst->subject).text,
                worst->message);
}

static spica_status test_all(const struct arguments *arguments, const struct subject *subjects,
                             int count, struct subject_test *tests)
{
    if (!arguments->json)
        print_installation();
    for (int s = 0; s < count; s++)
        TRY(test_subject(arguments, subjects[s], tests + s * TESTS_PER_SUBJECT));
    const int all = count * TESTS_PER_SUBJECT;
    (arguments->json ? json_selftest : print_conclusion)(conclude(tests, all), tests, all);
    return conclude(tests, all); /* anew, since reading statistics may replace the message */
}

spica_status run_selftest(const struct arguments *arguments)
{
    struct subject *subjects;
    int count;
    TRY(spica_options_set_progress(arguments->options, show_progress, NULL));
    TRY(selftest_list(&arguments->options->settings, &subjects, &count));
    allow_cancelling(true);
    struct subject_test *tests = allocate(count * TESTS_PER_SUBJECT, sizeof *tests);
    const spica_status status =
        tests ? test_all(arguments, subjects, count, tests) : SPICA_ERROR_MEMORY;
    free(tests);
    free(subjects);
    return status;
}
