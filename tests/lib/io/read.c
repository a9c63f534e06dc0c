/* Files as people save them: each must give the same bits as a clean one. */
#include "lib/io/read.h"

#include "base/numbers.h"
#include "lib/io/generate.h"
#include "lib/io/write.h"
#include "tests/lib/io/scratch.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const struct sparse clean = {
    3, 0, (int64_t[]){0, 2, 4, 5}, (int32_t[]){0, 1, 1, 2, 2}, (double[]){4, -1.5, 5, -0.25, 600},
};

#define BOEING(type, formats) "title\n 4 1 1 2\n" type " 3 3 5 0\n" formats "\n"

static const char *const matrices[] = {
    SYMMETRIC "3 3 5\n1 1 4\n2 1 -1.5\n2 2 5\n3 2 -0.25\n3 3 600\n",
    SYMMETRIC "3 3 5\n1 1 4\n1 2 -1.5\n2 2 5\n2 3 -0.25\n3 3 600",
    SYMMETRIC "3 3 7\n3 3 599\n2 1 -1\n3 2 -.25\n2 2 +5.\n1 1 4\n2 1 -.5\n3 3 1\n",
    SYMMETRIC "3. 3. 5.\n1.0 1e0 4D0\n2.000e+00 1-.15d+01\n2 2 0.5+001\n3 2-2.5E-1\n3 3 6Q2\n",
    "\n% caf\xe9\n %%MATRIXMARKET\tMatrix  COORDINATE Real Hermitian \n%\n\n\t3 3 5 % size\n"
    "1\t1\t4\t\n\n% more\n# other\n 2  1  -1.5\n2 2 5 \n3 2 -0.25\n3 3 600\n\n% end",
    "# saved\n# by\n# a\n# script\n" SYMMETRIC
    "3 3 5\n1 1 4\n2 1 -1.5\n2 2 5\n3 2 -0.25\n3 3 600\n",
    GENERAL "3 3 7\n1 1 4\n1 2 -1.5\n2 1 -1.5\n2 2 5\n2 3 -0.25\n3 2 -0.25\n3 3 600\n",
    ARRAY "3 3\n4\n-1.5\n0\n-1.5\n5\n-0.25\n0\n-0.25\n600\n",
    "%%MatrixMarket matrix array real symmetric\n3 3\n4\n-1.5\n0\n5\n-0.25\n600\n",
    BOEING("RSA", "(4I1)(5I1)(3F5.2)") "1356\n12233\n4.000-1.505.000\n-0.25600.0\n",
    BOEING("rsa", "(2i4) (9i3) (1P,3D9.2)") "   1   3\n   5   6\n  1  2  2  3  3\n"
                                            " 4.00D 00-1.50D+00 5.00D+00\n-2.50D-01 6.00+002\n",
    BOEING("rsa", "(16I5) (16I5) (3(E25.16E3))") "1 2 4 6\n1 1 2 2 3\n4. -1.5 5.\n-.25 600.\n",
    "caf\xe9\n 4 1 1 2\nrua 3 3 7 0\n(4I2) (7I2) (7F6.2)\n 1 3 6 8\n 1 2 1 2 3 2 3\n"
    "  4.00 -1.50 -1.50  5.00 -0.25 -0.25600.00\n",
    "\n 4 1 1 2 1\nRSA 3 3 5 0\n(4I2) (5I2) (5F6.2) (3F6.2)\nF 1 0\n 1 3 5 6\n 1 2 2 3 3\n"
    "  4.00 -1.50  5.00 -0.25600.00\n  1.00  2.00  3.00\n",
    BOEING("rsa", "(1X,4I1) (2(1X,I1),I1) (2(1X,1P,E8.2))") " 1356\n 1 22\n 3 3\n"
                                                            " 4.00E+00-1.50E+00\n "
                                                            "5.00E+00-2.50E-01\n 6.00E+02\n",
    BOEING("rsa", "(I2,2(I1)) (2(2(I1),2X),I1) (F3.1,2(F5.2))") " 135\n6\n12  23  3\n"
                                                                "4.0-1.505.000\n-0.25600.0\n",
    "1 1 4\n1 2 -1.5\n2 2 5\n2 3 -0.25\n3 3 600\n",
    "   1.0000000e+00   1.0000000e+00   4.0\n2.0e+00\t1.0e+00\t-1.5\n2 2 5\n3 2 -0.25\n3 3 600\n3 "
    "3 0",
    "1,1,4\n2,1,-1.5\n1,2,-1.5\n2, 2, 5\n3,2,-0.25\n2,3,-0.25\n3,3,600,\n,,\n",
    "row;column;value\n3;3;600\n1;1;4\n2;1;-1,5\n2;2;5\n3;2;-0,25\n",
    "data,row,col\n600,3,3\n4,1,1\n-1.5,2,1\n5,2,2\n-0.25,3,2\n",
    "# name: A\n# type: sparse matrix\n1 1 4\n2 1 -1.5\n2 2 5\n3 2 -0.25\n3 3 600\n\n\n",
};

static const char *const vectors[] = {
    ARRAY "3 1\n1.5\n0\n-300\n",
    ARRAY "1 3\n1.5\n0\n-300\n",
    ARRAY "3 1\n 0.15D+01 0.00D+00-0.30D+03\n",
    GENERAL "3 1 3\n3 1 -100\n1 1 1.5\n3 1 -200\n",
    "%%MatrixMarket vector coordinate real general\n3 2\n1 1.5\n3 -300\n",
    "# saved\n# by\n# a\n# script\n" GENERAL "3 1 2\n1 1 1.5\n3 1 -300\n",
    "%%matrixmarket MATRIX Coordinate REAL general\n% \xe9\n3.\t1\t2\n1.0\t1e0\t1.5\n3D0 1-3D2",
    "1.5\n0\n-300\n",
    "# from a script\n 1.5e+00\n\n0\t\n-3e2",
    "1.5 0 -300\n",
    "1.5,0,-300\n",
    "1,5;0;-300;\n",
    "load 1\n1.5\n0\n-300\n",
    "Loads\n\"\"\nload\n1.5\n0\n\"\"\n-300\n",
    "Loads, in N\n,,\n\"f, x\",,\n\"1.5\",,\n0,,\n,,\n-300,,\n",
    ",0\n0,1.5\n1,0\n2,-300\n",
    "\"\",\"x\"\n\"a\",1.5\n\"b\",0\n\"c\",-300\n",
    "title\nrhsrd NAME     r 3 1 3\n(2E8.1)\n     1.5     0.0\n  -300.0\n",
};

static void expect_matrix(const char *path)
{
    struct sparse a;
    assert_ok(read_matrix(path, NULL, &a));
    assert_same_matrix(&a, &clean);
    sparse_free(&a);
}

static void expect_vector(const char *path)
{
    static const double expected[] = {1.5, 0, -300};
    struct dense b;
    assert_ok(read_right_hand_sides(path, 3, &b));
    assert_true(b.rows == 3 && b.columns == 1);
    assert_memory_equal(b.value, expected, sizeof expected);
    free(b.value);
}

static const struct encoding {
    int unit;
    bool big_endian, marked;
} encodings[] = {
    {1, false, false}, {1, false, true}, {2, false, true}, {2, true, true},
    {2, false, false}, {2, true, false}, {4, false, true}, {4, true, true},
};

static void put_code(FILE *out, struct encoding encoding, uint32_t code)
{
    for (int b = 0; b < encoding.unit; b++)
        fputc((int)(code >> 8 * (encoding.big_endian ? encoding.unit - 1 - b : b) & 0xff), out);
}

static void expect_when_saved(const char *text, struct encoding encoding, const char *line_end,
                              void (*expect)(const char *path))
{
    char *bytes;
    size_t count;
    FILE *out = open_memstream(&bytes, &count);
    if (encoding.marked && encoding.unit == 1)
        fputs("\xef\xbb\xbf", out);
    else if (encoding.marked)
        put_code(out, encoding, 0xfeff);
    for (; *text; text++) {
        if (*text != '\n')
            put_code(out, encoding, (uint8_t)*text);
        for (const char *c = line_end; *text == '\n' && *c; c++)
            put_code(out, encoding, (uint8_t)*c);
    }
    fclose(out);
    expect(save_bytes("plain.gz", bytes, count));
    expect(save_gzipped("packed.txt", bytes, count));
    free(bytes);
}

static void expect_however_saved(const char *text, void (*expect)(const char *path))
{
    static const char *const line_ends[] = {"\n", "\r\n", "\r", "\r\r\n"};
    for (int e = 0; e < COUNT_OF(encodings); e++)
        for (int l = 0; l < COUNT_OF(line_ends); l++)
            expect_when_saved(text, encodings[e], line_ends[l], expect);
}

TEST(every_form_of_a_matrix)
{
    for (int m = 0; m < COUNT_OF(matrices); m++)
        expect_however_saved(matrices[m], expect_matrix);
}

TEST(every_form_of_a_vector)
{
    for (int v = 0; v < COUNT_OF(vectors); v++)
        expect_however_saved(vectors[v], expect_vector);
}

TEST(a_comment_longer_than_the_buffer)
{
    char *text;
    assert_true(asprintf(&text, "%s%%%1000000s\n%s", SYMMETRIC, "\xff",
                         matrices[0] + strlen(SYMMETRIC)) > 0);
    expect_when_saved(text, encodings[0], "\n", expect_matrix);
    expect_when_saved(text, encodings[2], "\r\n", expect_matrix);
    free(text);

    /* Were its banner missed, this would pass for a table of three columns. */
    assert_true(asprintf(&text, "%%%1000000s\n%s3 1 2\n1 1 1.5\n3 1 -300\n", "\xff", GENERAL) > 0);
    expect_when_saved(text, encodings[0], "\n", expect_vector);
    free(text);
}

TEST(standard_input)
{
    int ends[2];
    const int saved = dup(STDIN_FILENO);
    assert_int_equal(pipe(ends), 0);
    assert_true(write(ends[1], matrices[0], strlen(matrices[0])) > 0);
    close(ends[1]);
    dup2(ends[0], STDIN_FILENO);
    expect_matrix("-");
    assert_int_equal(dup2(saved, STDIN_FILENO), STDIN_FILENO);
    close(ends[0]);
    close(saved);
}

static double off_diagonal(const char *text, enum triangle triangle)
{
    struct sparse a;
    assert_ok(read_matrix(save_text("a", text), &(struct read_options){.triangle = triangle}, &a));
    assert_true(a.start[2] == 1 && a.row[0] == 1);
    const double value = a.value[0];
    sparse_free(&a);
    return value;
}

TEST(choosing_a_triangle)
{
    static const char *const texts[] = {GENERAL "2 2 2\n2 1 3\n1 2 5\n",
                                        SYMMETRIC "2 2 2\n2 1 3\n1 2 5\n",
                                        ARRAY "2 2\n0\n3\n5\n0\n"};
    for (int t = 0; t < COUNT_OF(texts); t++) {
        assert_true(off_diagonal(texts[t], TRIANGLE_LOWER) == 3);
        assert_true(off_diagonal(texts[t], TRIANGLE_UPPER) == 5);
        assert_true(off_diagonal(texts[t], TRIANGLE_EITHER) == 8);
    }
    assert_true(off_diagonal(SYMMETRIC "2 2 1\n2 1 0\n", TRIANGLE_AUTO) == 0);
}

static int warnings;

static void count_warning(const char *message)
{
    warnings += strstr(message, "a:5: the triangles differ at rounding level") != NULL;
}

TEST(rounding_differences_give_a_warning)
{
    const struct read_options options = {.warn = count_warning};
    struct sparse a;
    save_text("a", GENERAL "2 2 4\n1 1 1\n2 1 1e-17\n1 2 -2e-17\n2 2 1\n");
    assert_ok(read_matrix("a", &options, &a));
    assert_true(warnings == 1 && a.value[1] == 1e-17);
    sparse_free(&a);
}

static char warning[200];

static void keep_warning(const char *message)
{
    snprintf(warning, sizeof warning, "%s", message);
}

TEST(asking_for_the_triangle_that_is_absent_gives_a_warning)
{
    static const char *const texts[] = {SYMMETRIC "2 2 2\n1 1 1\n2 1 3\n", "1 1 1\n1 2 3\n"};
    for (int t = 0; t < 2; t++) {
        for (enum triangle asked = TRIANGLE_LOWER; asked <= TRIANGLE_UPPER; asked++) {
            struct sparse a;
            warning[0] = '\0';
            assert_ok(read_matrix(save_text("a", texts[t]),
                                  &(struct read_options){asked, keep_warning, NULL}, &a));
            const bool is_absent = (asked == TRIANGLE_UPPER) == (t == 0);
            assert_int_equal(a.start[2], is_absent ? 1 : 2);
            assert_int_equal(strstr(warning, "leaves only the diagonal") != NULL, is_absent);
            sparse_free(&a);
        }
    }
}

TEST(a_saddle_point_is_judged_at_the_scale_of_its_rows_in_any_units)
{
    uint64_t seed = 3;
    for (int round = 0; round < 200; round++) {
        double s[3];
        for (int i = 0; i < 3; i++)
            s[i] = round < 2 ? 1 : exp2(100 * random_real(&seed));
        const double sign = round % 2 ? -1 : 1;
        const double entries[3][3] = {{2, 0, sign}, {0, 2, 5.6e-17}, {1, 2.8e-17, 0}};
        const int32_t rows[] = {0, 0, 0, 1, 1, 1, 2, 2, 2}, columns[] = {0, 1, 2, 0, 1, 2, 0, 1, 2};
        double values[9], x[3] = {0};
        FILE *file = fopen("a", "w");
        for (int e = 0; e < 9; e++) {
            values[e] = entries[rows[e]][columns[e]] * (s[rows[e]] * s[columns[e]]);
            fprintf(file, "%d %d %.17g\n", rows[e] + 1, columns[e] + 1, values[e]);
        }
        fclose(file);
        const spica_matrix view = {
            3, 9, rows, columns, values, .layout = SPICA_TRIPLETS, .triangle = SPICA_BOTH};
        struct sparse a;
        assert_status(read_matrix("a", NULL, &a), sign > 0 ? SPICA_OK : SPICA_ERROR_INPUT);
        assert_status(spica_solve_system(&view, NULL, 1, x, x),
                      sign > 0 ? SPICA_OK : SPICA_ERROR_INPUT);
        sparse_free(&a);
    }
}

TEST(several_right_hand_sides)
{
    static const double expected[] = {1, 2, 2, 4};
    static const char *const texts[] = {"1 2\n2 4\n",
                                        "a,b\n1,2\n2,4\n",
                                        "1, 2\n2, 4\n",
                                        "1.0,2\n2,4\n",
                                        "sep=;\nload 1;load 2\n1,0;2\n2;4,0\n",
                                        "a\tb\n1\t2\n2\t4\n",
                                        ARRAY "2 2\n1\n2\n2\n4\n",
                                        SYMMETRIC "2 2 3\n1 1 1\n2 1 2\n2 2 4\n",
                                        SYMMETRIC "2 2 3\n1 1 1\n1 2 2\n2 2 4\n"};
    struct dense b;
    for (int t = 0; t < COUNT_OF(texts); t++) {
        assert_ok(read_right_hand_sides(save_text("b", texts[t]), 2, &b));
        assert_int_equal(b.columns, 2);
        assert_memory_equal(b.value, expected, sizeof expected);
        free(b.value);
    }
    assert_ok(read_right_hand_sides(save_text("b", "1 2 3\n4 5 6\n"), 2, &b));
    assert_true(b.columns == 3 && b.value[1] == 4 && b.value[2] == 2);
    free(b.value);
}

TEST(right_hand_sides_of_integers_or_a_pattern)
{
    static const double expected[] = {1, 0, 2};
    static const char *const texts[] = {
        "%%MatrixMarket matrix array integer general\n3 1\n1\n0\n2\n",
        "%%MatrixMarket matrix coordinate pattern general\n3 1 3\n3 1\n1 1\n3 1\n",
        "title\nrhsrd NAME     i 3 1 3\n(3I1)\n102\n",
    };
    for (int t = 0; t < COUNT_OF(texts); t++) {
        struct dense b;
        assert_ok(read_right_hand_sides(save_text("b", texts[t]), 3, &b));
        assert_int_equal(b.columns, 1);
        assert_memory_equal(b.value, expected, sizeof expected);
        free(b.value);
    }
}

TEST(empty_matrices)
{
    struct sparse a;
    assert_ok(read_matrix(save_text("a", SYMMETRIC "0 0 0\n"), NULL, &a));
    assert_true(a.n == 0 && a.start[0] == 0);
    sparse_free(&a);
    assert_ok(read_matrix(save_text("a", GENERAL "4 4 0\n"), NULL, &a));
    assert_true(a.n == 4 && a.start[4] == 0);
    sparse_free(&a);
}

static spica_status read_either(const char *path, bool matrix)
{
    struct sparse a = {0};
    struct dense b = {0};
    const spica_status status =
        matrix ? read_matrix(path, NULL, &a) : read_right_hand_sides(path, 3, &b);
    assert_true((status == SPICA_OK) == (a.start || b.value));
    sparse_free(&a);
    free(b.value);
    return status;
}

static void fail_each_allocation(const char *path, bool matrix)
{
    for (int64_t k = 0;; k++) {
        fail_allocation(k);
        const spica_status status = read_either(path, matrix);
        const bool failed = allocation_failed();
        assert_status(status, failed ? SPICA_ERROR_MEMORY : SPICA_OK);
        if (!failed)
            return;
    }
}

TEST(every_allocation_may_fail)
{
    for (int m = 0; m < COUNT_OF(matrices); m++)
        fail_each_allocation(save_text("a", matrices[m]), true);
    for (int v = 0; v < COUNT_OF(vectors); v++)
        fail_each_allocation(save_text("b", vectors[v]), false);

    /* A gzipped file of this size makes the list of entries grow. */
    struct sparse a;
    assert_ok(generate("lap2d", 160, &a));
    assert_ok(write_matrix(&(struct output){0}, "a.gz", &a));
    sparse_free(&a);
    fail_each_allocation("a.gz", true);
}

TEST(damaged_files_are_read_or_refused)
{
    static const char damage[] = "0123456789 \n\r-+.eD()%,;\"XP\xff";
    uint64_t seed = 1;
    for (int c = 0; c < 20000; c++) {
        const bool matrix = c % 4 != 0;
        char text[512];
        int length = sprintf(text, "%s",
                             matrix ? matrices[random_below(&seed, COUNT_OF(matrices))]
                                    : vectors[random_below(&seed, COUNT_OF(vectors))]);
        for (int d = random_below(&seed, 3); d >= 0; d--)
            text[random_below(&seed, length)] = damage[random_below(&seed, sizeof damage)];
        if (c % 5 == 0)
            length = random_below(&seed, length);
        remove("damaged");
        const spica_status status =
            read_either(save_bytes("damaged", text, (size_t)length), matrix);
        if (status != SPICA_OK) {
            assert_status(status, SPICA_ERROR_INPUT);
            assert_message_has("damaged:");
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(every_form_of_a_matrix),
        SCRATCH_TEST(every_form_of_a_vector),
        SCRATCH_TEST(a_comment_longer_than_the_buffer),
        SCRATCH_TEST(standard_input),
        SCRATCH_TEST(choosing_a_triangle),
        SCRATCH_TEST(rounding_differences_give_a_warning),
        SCRATCH_TEST(asking_for_the_triangle_that_is_absent_gives_a_warning),
        SCRATCH_TEST(a_saddle_point_is_judged_at_the_scale_of_its_rows_in_any_units),
        SCRATCH_TEST(several_right_hand_sides),
        SCRATCH_TEST(right_hand_sides_of_integers_or_a_pattern),
        SCRATCH_TEST(empty_matrices),
        SCRATCH_TEST(every_allocation_may_fail),
        SCRATCH_TEST(damaged_files_are_read_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
