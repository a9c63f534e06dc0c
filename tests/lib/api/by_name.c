/* Options and statistics by name, and their pages in the manual. */
#include "tests/support/problems.h"

#include <limits.h>

static void assert_option_is(const spica_options *options, const char *name, const char *expected)
{
    char text[SPICA_TEXT_SIZE];
    assert_ok(spica_options_get(options, name, text, sizeof text));
    assert_string_equal(text, expected);
}

TEST(every_option_starts_at_its_default_and_reads_back_each_word)
{
    spica_options *options = options_of("");
    const spica_description *option;
    for (int i = 0; (option = spica_describe_option(i)); i++) {
        assert_option_is(NULL, option->name, option->initial);
        assert_option_is(options, option->name, option->initial);
        char words[SPICA_TEXT_SIZE];
        snprintf(words, sizeof words, "%s", option->values);
        for (char *word = strtok(words, "|"); word; word = strtok(NULL, "|")) {
            const char *value = strcmp(word, "N") == 0      ? "7"
                                : strcmp(word, "X") == 0    ? "0.125"
                                : strcmp(word, "NAME") == 0 ? "eager"
                                                            : word;
            assert_ok(spica_options_set(options, option->name, value));
            assert_option_is(options, option->name, value);
        }
    }
    assert_null(spica_describe_option(-1));
    assert_ok(spica_options_set_number(options, "tile", 96));
    assert_option_is(options, "tile", "96");
    spica_options_free(options);
}

TEST(bad_options_are_refused_and_change_nothing)
{
    const char *const cases[][3] = {
        {"tiles", "8", "no option \"tiles\""},
        {"tile", "1", "from 2 to"},
        {"tile", "8.5", "whole number"},
        {"tile", "8x", "\"8x\""},
        {"tile", "", "\"\""},
        {"tile", "nan", "\"nan\""},
        {"tile", "N", "\"N\""},
        {"tile", NULL, "null"},
        {"ordering", "0", "auto scotch"},
        {"scheduler", "fastest", "lws"},
        {NULL, "8", "null"},
    };
    spica_options *options = options_of("tile=16");
    for (int c = 0; c < COUNT_OF(cases); c++) {
        assert_status(spica_options_set(options, cases[c][0], cases[c][1]), SPICA_ERROR_ARGUMENT);
        assert_message_has(cases[c][2]);
    }
    assert_option_is(options, "tile", "16");
    char small[2];
    assert_status(spica_options_get(options, "tile", small, sizeof small), SPICA_ERROR_ARGUMENT);
    spica_options_free(options);
}

TEST(every_statistic_is_answered_in_its_scope_alone)
{
    struct sparse a = model_problem("lap2d", 9);
    const spica_matrix view = sparse_view(&a);
    spica_analysis *analysis;
    assert_ok(spica_analyse(&view, NULL, &analysis));
    spica_factor *factor = factor_of(&a, "profile=on");
    solve_error(factor, &a);
    const spica_description *s;
    for (int i = 0; (s = spica_describe_statistic(i)); i++) {
        const bool system = s->scope == SPICA_SCOPE_SYSTEM;
        char text[SPICA_TEXT_SIZE];
        double value = NAN;
        assert_int_equal(spica_analysis_statistic_text(analysis, s->name, text, sizeof text) ==
                             SPICA_OK,
                         s->scope == SPICA_SCOPE_ANALYSIS);
        assert_int_equal(spica_system_statistic_text(s->name, text, sizeof text) == SPICA_OK,
                         system);
        assert_int_equal(
            spica_factor_statistic_text(factor, s->name, text, sizeof text) == SPICA_OK, !system);
        const spica_status status = system ? spica_system_statistic(s->name, &value)
                                           : spica_factor_statistic(factor, s->name, &value);
        if (strcmp(s->values, "text") == 0)
            assert_true(status == SPICA_ERROR_ARGUMENT && text[0]);
        else
            assert_true(status == SPICA_OK && value == strtod(text, NULL));
    }
    assert_statistic_is(factor, "entries", "225");
    assert_statistic_is(factor, "positive", "81");
    char value[SPICA_TEXT_SIZE];
    assert_ok(spica_factor_set_option(factor, "threshold", "0.1"));
    assert_ok(spica_factor_get_option(factor, "threshold", value, sizeof value));
    assert_string_equal(value, "0.1");
    assert_status(spica_factor_set_number(factor, "threshold", 2), SPICA_ERROR_ARGUMENT);
    assert_ok(spica_factor_set_number(factor, "threshold", 0.25));
    assert_ok(spica_factor_get_option(factor, "threshold", value, sizeof value));
    assert_string_equal(value, "0.25");
    snprintf(value, sizeof value, "%d.%d.", SPICA_VERSION_MAJOR, SPICA_VERSION_MINOR);
    assert_ptr_equal(strstr(spica_version(), value), spica_version());
    assert_status(spica_factor_set_option(factor, "ordering", "amd"), SPICA_ERROR_ARGUMENT);
    spica_factor_free(factor);
    spica_analysis_free(analysis);
    sparse_free(&a);
}

/* Each must have a row that gives what its table gives. */
static void check_page(const char *name, const spica_description *(*describe)(int))
{
    static char page[1 << 15];
    char path[PATH_MAX];
    const char *source = getenv("SPICA_SOURCE_DIR");
    snprintf(path, sizeof path, "%s/docs/%s", source ? source : ".", name);
    FILE *file = fopen(path, "r");
    if (!file)
        STOP_TEST("cannot open %s", path);
    page[fread(page, 1, sizeof page - 1, file)] = '\0';
    fclose(file);
    for (int i = 0; describe(i); i++) {
        char start[SPICA_TEXT_SIZE], end[SPICA_TEXT_SIZE];
        snprintf(start, sizeof start, "\n| `%s` |", describe(i)->name);
        snprintf(end, sizeof end, "| %s |\n", describe(i)->help);
        const char *row = strstr(page, start);
        if (!row || strstr(row, end) != strchr(row + 1, '\n') + 1 - strlen(end))
            STOP_TEST("%s lacks the row:%s ... %s", name, start, end);
    }
}

TEST(the_manual_lists_them_all)
{
    check_page("options.md", spica_describe_option);
    check_page("statistics.md", spica_describe_statistic);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_option_starts_at_its_default_and_reads_back_each_word),
        cmocka_unit_test(bad_options_are_refused_and_change_nothing),
        cmocka_unit_test(every_statistic_is_answered_in_its_scope_alone),
        cmocka_unit_test(the_manual_lists_them_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
