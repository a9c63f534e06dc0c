#include "lib/io/decimal.h"

#include "base/numbers.h"
#include "lib/io/read.h"
#include "lib/io/write.h"
#include "tests/lib/io/scratch.h"

#include <limits.h>
#include <locale.h>
#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static void assert_scans_as(const char *text, size_t length, double expected)
{
    double value = NAN;
    const char *end = scan_real(text, text + strlen(text), &value);
    if (end != text + length || value != expected || !signbit(value) != !signbit(expected))
        STOP_TEST("\"%.60s\" gave %a, not %a, or the wrong end", text, value, expected);
}

static void assert_like_strtod(const char *text)
{
    assert_scans_as(text, strlen(text), strtod(text, NULL));
}

static double random_double(uint64_t *seed)
{
    double value;
    do {
        const uint64_t bits = random_bits(seed);
        memcpy(&value, &bits, sizeof value);
    } while (!isfinite(value));
    return value;
}

TEST(edges_of_the_range)
{
    static const char *const cases[] = {
        "0",
        "-0",
        "+0.000e999999999999",
        "1.",
        ".5",
        "1e23",
        "9007199254740993",
        "9007199254740992.99999999999999999999",
        "9007199254740993.00000000000000000001",
        "18446744073709551616",
        "9999999999999999999999",
        "1.7976931348623157e308",
        "1.7976931348623158e308",
        "1.7976931348623159e308",
        "1e309",
        "2.2250738585072014e-308",
        "2.2250738585072011e-308",
        "4.9e-324",
        "2.4703282292062327e-324",
        "2.4703282292062328e-324",
        "1e-400",
        "1e99999999999999999999",
        "0.000000000000000000000000000000000000001",
        "0.00000000000000000000000000",
    };
    for (int c = 0; c < COUNT_OF(cases); c++)
        assert_like_strtod(cases[c]);
}

TEST(random_digits_and_exponents)
{
    uint64_t seed = 1;
    for (int c = 0; c < 1000000; c++) {
        char text[64];
        const int digits = 1 + random_below(&seed, 26), point = random_below(&seed, digits + 4);
        int length = 0;
        for (int d = 0; d < digits; d++) {
            if (d == point)
                text[length++] = '.';
            text[length++] = (char)('0' + random_below(&seed, 10));
        }
        const int spread = c % 2 ? 350 : 12;
        sprintf(text + length, "e%d", random_below(&seed, 2 * spread) - spread);
        assert_like_strtod(text);
    }
}

TEST(midpoints_and_their_neighbours)
{
    uint64_t seed = 2;
    for (int c = 0; c < 20000; c++) {
        const double value = c % 2 ? random_double(&seed) : 0x1p60 * random_real(&seed);
        const long double midpoint = ((long double)value + nextafter(value, 0)) / 2;
        char text[1000];
        sprintf(text, "%.*Le", 16 + c % 9, midpoint);
        assert_like_strtod(text);
        sprintf(text, "%.800Le", midpoint);
        assert_like_strtod(text);
        strchr(text, 'e')[-1] = '1';
        assert_like_strtod(text);
    }
}

TEST(fortran_exponents_and_ends)
{
    assert_scans_as("1.5D+02", 7, 150);
    assert_scans_as("1.5q-1", 6, 0.15);
    assert_scans_as("0.25-100", 8, 0.25e-100);
    assert_scans_as("0.25-100.5", 4, 0.25);
    assert_scans_as("25-100", 2, 25);
    assert_scans_as("1e+2-3e+2", 4, 100);
    assert_scans_as("1e", 1, 1);
    assert_scans_as("1,5", 1, 1);
    assert_scans_as("0x10", 1, 0);
    static const char *const others[] = {"", "-", ".", "e5", "nan", "inf", "--1", " 1"};
    for (int c = 0; c < COUNT_OF(others); c++) {
        double value;
        assert_null(scan_real(others[c], others[c] + strlen(others[c]), &value));
    }
}

TEST(formatted_numbers_read_back)
{
    char text[NUMBER_SIZE];
    uint64_t seed = 3;
    for (int c = 0; c < 200000; c++) {
        const double value = c % 2 ? random_double(&seed) : round(1e6 * random_real(&seed)) / 100;
        assert_scans_as(text, (size_t)format_real(text, value), value);
        assert_like_strtod(text);
    }
    format_real(text, -0.0);
    assert_string_equal(text, "-0");
    format_real(text, 0.3);
    assert_string_equal(text, "0.3");
    format_integer(text, INT64_MIN);
    assert_string_equal(text, "-9223372036854775808");
}

/* Takes an installed German locale, or compiles one from the system's sources. */
static bool use_decimal_comma(void)
{
    if (setlocale(LC_ALL, "de_DE.UTF-8"))
        return true;
    char *command[] = {"localedef", "-c", "-i", "de_DE", "-f", "ISO-8859-1", "./comma", NULL};
    char here[PATH_MAX];
    pid_t child;
    if (posix_spawnp(&child, command[0], NULL, NULL, command, environ) != 0 ||
        waitpid(child, NULL, 0) != child || !getcwd(here, sizeof here))
        return false;
    setenv("LOCPATH", here, 1);
    return setlocale(LC_ALL, "comma") != NULL;
}

TEST(a_locale_with_a_decimal_comma)
{
    if (!use_decimal_comma())
        SKIP_TEST(NO_LOCALE);
    assert_string_equal(localeconv()->decimal_point, ",");
    static const char text[] = SYMMETRIC "2 2 3\n1 1 2.5\n2 1 4.94065645841247e-324\n"
                                         "2 2 0.30000000000000004\n";
    struct sparse a;
    assert_ok(read_matrix(save_text("a", text), NULL, &a));
    assert_true(a.value[0] == 2.5 && a.value[1] == 0x1p-1074 && a.value[2] == 0.1 + 0.2);
    assert_ok(write_matrix(&(struct output){0}, "b", &a));
    assert_string_equal(load_text("b"), text);
    assert_string_equal(localeconv()->decimal_point, ",");
    sparse_free(&a);
    setlocale(LC_ALL, "C");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edges_of_the_range),
        cmocka_unit_test(random_digits_and_exponents),
        cmocka_unit_test(midpoints_and_their_neighbours),
        cmocka_unit_test(fortran_exponents_and_ends),
        cmocka_unit_test(formatted_numbers_read_back),
        SCRATCH_TEST(a_locale_with_a_decimal_comma),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
