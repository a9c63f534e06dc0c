/* Public test files of other projects, against the verdicts listed beside them. */
#include "lib/io/read.h"
#include "tests/support/test.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { NAME = 0, VERDICT = 3, ROWS = 5, SUM = 8, COLUMNS };

static const char *format_path(const char *name)
{
    char relative[512];
    snprintf(relative, sizeof relative, "formats/%.400s", name);
    return test_data_path(relative);
}

static void check_values(const struct sparse *a, char *const *column)
{
    double sum = 0, size = 0;
    for (int32_t j = 0; j < a->n; j++) {
        for (int64_t p = a->start[j]; p < a->start[j + 1]; p++) {
            assert_in_range(a->row[p], p > a->start[j] ? a->row[p - 1] + 1 : j, a->n - 1);
            sum += a->value[p] * (a->row[p] == j ? 1 : 2);
            size += fabs(a->value[p]);
        }
    }
    if (a->n != strtol(column[ROWS], NULL, 10) ||
        !(fabs(sum - strtod(column[SUM], NULL)) <= 1e-14 * size))
        STOP_TEST("%s has order %d and sum %.17g", column[NAME], a->n, sum);
}

/* A valid file must be refused for the listed reason, not for a failure to parse it. */
static void check_refusal(char *const *column)
{
    static const char valid[] = "refuse: valid file, but ";
    assert_message_has(column[NAME]);
    if (strncmp(column[VERDICT], valid, strlen(valid)) == 0)
        assert_message_has(column[VERDICT] + strlen(valid));
}

static void check_file(char *line)
{
    char *column[COLUMNS];
    for (int c = 0; c < COLUMNS; c++)
        if (!(column[c] = strsep(&line, "\t")))
            STOP_TEST("a line of the list has too few columns");
    struct sparse a;
    const spica_status status = read_matrix(format_path(column[NAME]), NULL, &a);
    const bool may_accept = strncmp(column[VERDICT], "refuse", strlen("refuse")) != 0;
    const bool may_refuse = strcmp(column[VERDICT], "accept") != 0;
    if (status == SPICA_OK && may_accept)
        check_values(&a, column);
    else if (status == SPICA_ERROR_INPUT && may_refuse)
        check_refusal(column);
    else
        STOP_TEST("%s gave %s: %s", column[NAME], spica_status_name(status), spica_message());
    sparse_free(&a);
}

TEST(every_file_gets_its_verdict)
{
    FILE *list = fopen(format_path("EXPECTED.tsv"), "r");
    assert_non_null(list);
    char line[2048];
    int files = 0;
    assert_non_null(fgets(line, sizeof line, list));
    for (; fgets(line, sizeof line, list); files++)
        check_file(line);
    fclose(list);
    assert_true(files > 0);
}

TEST(unsymmetric_files_have_the_right_values)
{
    /* With either triangle standing for both, the stored values sum to that of the whole file. */
    const struct read_options options = {.triangle = TRIANGLE_EITHER};
    struct sparse a;
    assert_ok(read_matrix(format_path("arc130.rua"), &options, &a));
    double sum = 0;
    for (int64_t p = 0; p < a.start[a.n]; p++)
        sum += a.value[p];
    assert_at_most(fabs(sum / -4717871.0640299143 - 1), 1e-14);
    sparse_free(&a);
}

TEST(rutherford_boeing_right_hand_sides)
{
    static const double expected[] = {0, 0, 3, 4, 0, 0, 0, 0, 0, 1};
    struct dense b;
    assert_ok(read_right_hand_sides(format_path("denserhs.rb"), 5, &b));
    assert_int_equal(b.columns, 2);
    assert_memory_equal(b.value, expected, sizeof expected);
    free(b.value);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_file_gets_its_verdict),
        cmocka_unit_test(unsymmetric_files_have_the_right_values),
        cmocka_unit_test(rutherford_boeing_right_hand_sides),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
