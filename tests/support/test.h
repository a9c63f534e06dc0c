/* What every test program includes. */
#ifndef SPICA_TESTS_SUPPORT_TEST_H
#define SPICA_TESTS_SUPPORT_TEST_H

#include "spica/spica.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
enum { SANITIZED = true };
#else
enum { SANITIZED = false };
#endif

#define TEST(name) static void name(void **state __attribute__((unused)))

/* cmocka leaves a failed test by a long jump, which compilers and analysers cannot see. */
#define STOP_TEST(...)                                                                             \
    do {                                                                                           \
        fail_msg(__VA_ARGS__);                                                                     \
        __builtin_unreachable();                                                                   \
    } while (0)

/* tools/count_tests.py lists the reasons. One should say what to install, if that would help. */
#define SKIP_TEST(reason)                                                                          \
    do {                                                                                           \
        print_message("# skipped: %s\n", reason);                                                  \
        skip();                                                                                    \
        __builtin_unreachable();                                                                   \
    } while (0)

#define NO_LOCALE "there is no locale de_DE.UTF-8: install locales, and make it with localedef"

#define assert_status(call, expected)                                                              \
    do {                                                                                           \
        const spica_status got = (call);                                                           \
        if (got != (expected))                                                                     \
            STOP_TEST("%s gave %s: %s", #call, spica_status_name(got), spica_message());           \
    } while (0)

#define assert_ok(call) assert_status(call, SPICA_OK)

#define assert_message_has(text)                                                                   \
    do {                                                                                           \
        if (!strstr(spica_message(), text))                                                        \
            STOP_TEST("\"%s\" is not in the message \"%s\"", text, spica_message());               \
    } while (0)

/* Fails on a NaN too. */
#define assert_at_most(value, bound)                                                               \
    do {                                                                                           \
        const double measured = (double)(value);                                                   \
        if (!(measured <= (double)(bound)))                                                        \
            STOP_TEST("%s is %g, above %g", #value, measured, (double)(bound));                    \
    } while (0)

/* Seeded random numbers: any 64 bits, an integer in [0, bound), a real in [-1, 1). */
uint64_t random_bits(uint64_t *seed);
int32_t random_below(uint64_t *seed, int32_t bound);
double random_real(uint64_t *seed);

/* The path of a file under SPICA_TEST_DATA, valid until the next call. Skips the test if that is
 * not set and there is no ../shared, and fails it if the file is absent. */
const char *test_data_path(const char *name);

/* Removes a folder that a test has made, with all in it. */
void remove_tree(const char *path);

/* Makes the k-th allocation from now fail, counting from 0 in Spica's own code; -1 for none. */
void fail_allocation(int64_t k);

/* Whether that allocation was reached. No later one fails. */
bool allocation_failed(void);

#endif
