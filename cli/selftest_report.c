/* Prints the report of spica selftest. */
#include "cli/selftest_report.h"

#include "cli/installation.h"
#include "cli/json.h"
#include "cli/report.h"

#include <inttypes.h>
#include <stdio.h>

static const char *const result_names[] = {
    [RESULT_NOT_RUN] = "not run", [RESULT_CPU_ONLY] = "cpu only", [RESULT_AGREES] = "agrees",
    [RESULT_ERROR] = "error",     [RESULT_DIFFERS] = "differs",
};

struct subject_name subject_name(struct subject subject)
{
    struct subject_name name;
    const char *kind = processor_kind_name(subject.kind);
    if (subject.kind == PROCESSOR_CPU)
        snprintf(name.text, sizeof name.text, "%s", kind);
    else if (subject.count == 1)
        snprintf(name.text, sizeof name.text, "%s %d", kind, subject.first);
    else
        snprintf(name.text, sizeof name.text, "%s %d-%d", kind, subject.first,
                 subject.first + subject.count - 1);
    return name;
}

static const char *kernels_name(const struct subject_test *test)
{
    return test->exact ? "exact" : "fastest";
}

static int count_devices(const struct subject_test *tests, int count)
{
    int devices = 0;
    for (int t = 0; t < count; t += TESTS_PER_SUBJECT)
        devices += tests[t].subject.kind != PROCESSOR_CPU && tests[t].subject.count == 1;
    return devices;
}

/* ---- Text ------------------------------------------------------------------------------------ */

void print_installation(void)
{
    print_system();
    show_installation(print_fact);
}

void print_subject(struct subject subject)
{
    printf("\n%s\n", subject_name(subject).text);
}

static void print_types(const struct subject_test tests[TESTS_PER_SUBJECT])
{
    printf("  %-18s %10s", "", "one core");
    for (int t = 0; t < TESTS_PER_SUBJECT; t++)
        printf("  %*s kernels", t == 0 ? 8 : 18, kernels_name(&tests[t]));
    printf("\n  %-18s %10s", "task type", "ms");
    for (int t = 0; t < TESTS_PER_SUBJECT; t++)
        printf("  %6s %9s  %-*s", "tasks", "ms", t == 0 ? 8 : 0, "result");
    for (int type = 0; type < TASK_TYPES; type++) {
        if (tests[0].subject.kind == PROCESSOR_CPU && runs_only_beside_devices(type))
            continue;
        printf("\n  %-18s %10.2f", task_name(type), 1e3 * tests[0].type[type].core_seconds);
        for (int t = 0; t < TESTS_PER_SUBJECT; t++) {
            const struct type_test *own = &tests[t].type[type];
            printf("  %6" PRId64 " %9.2f  %-*s", own->tasks, 1e3 * own->seconds, t == 0 ? 8 : 0,
                   result_names[own->result]);
        }
    }
    putchar('\n');
}

void print_subject_tests(const struct subject_test tests[TESTS_PER_SUBJECT])
{
    const struct processor *processor = &tests[tests[0].processor.name[0] ? 0 : 1].processor;
    if (processor->name[0]) {
        printf("  %s\n", processor->name);
        print_types(tests);
    }
    for (const struct subject_test *test = tests; test < tests + TESTS_PER_SUBJECT; test++) {
        printf("  %s kernels: %s", kernels_name(test), result_names[test->result]);
        if (test->result != RESULT_AGREES)
            printf(", on %s\n", test->message);
        else if (test->exact)
            puts(", bit for bit");
        else
            printf(", to %.1e\n", test->difference);
    }
}

void print_conclusion(spica_status status, const struct subject_test *tests, int count)
{
    const int devices = count_devices(tests, count);
    if (status < 0)
        puts("\nFailed. Please attach this whole report to a bug report.");
    else if (devices == 0)
        puts("\nPassed on the CPU. No device was tested.");
    else
        printf("\nPassed on the CPU and on %d device%s.\n", devices, devices == 1 ? "" : "s");
}

/* ---- JSON ------------------------------------------------------------------------------------ */

static void json_next_test(const struct subject_test *test)
{
    json_next_object("subject", subject_name(test->subject).text);
    json_text("kernels", kernels_name(test));
}

static void json_test(const struct subject_test *test)
{
    json_next_test(test);
    json_text("result", result_names[test->result]);
    json_text("processor", test->processor.name);
    json_real("difference", test->difference);
    if (test->message[0])
        json_text("message", test->message);
}

static void json_types(const struct subject_test *test)
{
    for (int type = 0; type < TASK_TYPES; type++) {
        json_next_test(test);
        json_text("type", task_name(type));
        json_text("result", result_names[test->type[type].result]);
        json_integer("tasks", (double)test->type[type].tasks);
        json_real("seconds", test->type[type].seconds);
        json_real("core_seconds", test->type[type].core_seconds);
    }
}

void json_selftest(spica_status status, const struct subject_test *tests, int count)
{
    json_begin(spica_status_name(status));
    if (status < 0)
        json_text("message", spica_message());
    json_system();
    show_installation(json_text);
    json_integer("devices_tested", count_devices(tests, count));
    json_begin_array("tests");
    for (int t = 0; t < count; t++)
        json_test(&tests[t]);
    json_end_array();
    json_begin_array("task_types");
    for (int t = 0; t < count; t++)
        json_types(&tests[t]);
    json_end_array();
    json_end();
}
