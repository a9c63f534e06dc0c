/* The report of spica selftest, as text in several parts or as one JSON object. */
#ifndef SPICA_CLI_SELFTEST_REPORT_H
#define SPICA_CLI_SELFTEST_REPORT_H

#include "lib/selftest/selftest.h"

/* Each subject is tested with the exact kernels and with the fastest. */
enum { TESTS_PER_SUBJECT = 2 };

/* Such as "cpu", "cuda 1" or "cuda 0-3". It is returned by value, to be an argument of printf(). */
struct subject_name {
    char text[48];
};
struct subject_name subject_name(struct subject subject);

/* The parts of the text, in order. The two in the middle are repeated for each subject. If `status`
 * is an error, the thread's message says why. */
void print_installation(void);
void print_subject(struct subject subject);
void print_subject_tests(const struct subject_test tests[TESTS_PER_SUBJECT]);
void print_conclusion(spica_status status, const struct subject_test *tests, int count);

void json_selftest(spica_status status, const struct subject_test *tests, int count);

#endif
