/* Files that are wrong or ambiguous: each message must name the file, the line and the cause. */
#include "base/numbers.h"
#include "lib/io/read.h"
#include "tests/lib/io/scratch.h"

#include <sys/stat.h>
#include <unistd.h>

struct refusal {
    const char *text;
    const char *message;
};

#define BOEING(formats) "title\n 3 1 1 1\nrsa 2 2 2 0\n" formats "\n"

static const struct refusal matrices[] = {
    {"", "f: the file is empty"},
    {"1 1\n", "f:1: \"1 1\" is neither a Matrix Market banner"},
    {"Dear all,\nthe matrix follows.\n", "f:1: \"Dear all,\" is neither"},
    {"2 2 2\n1 1 4\n2 1 5\n", "f:1: this could be an entry, or the size"},
    {"2 2 9\n1 1 4\n2 2 5\n", "f:1: this could be an entry, or the size"},
    {"0 0 4\n", "f:1: entry (0, 0) has an index of 0"},
    {"1 1 4\n1 3000000000 1\n", "f:2: the index 3000000000 is above the limit"},
    {"1 1 4\n2000000000 1 1\n", "rows empty"},
    {"1 1 4\n2 1 4,5\n", "f:2: the value \"4,5\" has a comma"},
    {"1 1 4,5\n", "f:1: the value \"4,5\" has a comma"},
    {"1,1,4\n2,1,4,5\n", "f:2: unexpected \"5\" after the value"},
    {"1,1,4\n2,,5\n", "f:2: the column index is missing"},
    {"1,1,4\n2.5,1,5\n", "f:2: the row index \"2.5\" is not a whole number"},
    {"1,1,4\n#DIV/0!,1,5\n2,2,3\n", "f:2: the row index \"#DIV/0!\" is not a number"},
    {"i;j;a\n#WERT!;1;4\n2;2;3\n", "f:2: the row index \"#WERT!\" is not a number"},
    {"n/a 1 4\n2 2 3\n", "f:1: the row index is not a number"},
    {"i,j,a,note\n1,1,4,checked\n", "f:2: the count of cells is 4 on this line"},
    {"1 1 4\n2 1 1\n1 2 -1\n", "f:3: the matrix is not symmetric"},
    {"# name: A\n1 1 4\n\n# name: B\n1 1 4\n", "f:4: the file holds a second variable"},
    {GENERAL "3 3 4\n1 1 1e40\n2 2 1\n3 1 1e-9\n1 3 -1e-9\n", "not symmetric"},
    {GENERAL "2 2 1\n2 1 1\n", "no entry above the diagonal: if the others stand for both sides, "
                               "give --triangle lower"},
    {BOEING("(3I2) (2(1X,I2) (2F4.1)"), "f:4: the format for a row index"},
    {BOEING("(3I2) (3X) (2F4.1)"), "f:4: the format for a row index"},
    {BOEING("(3I2) (999(999(999(I2)))) (2F4.1)"), "f:4: the format for a row index"},
    {"%%MatrixMarket\xc2\xa0matrix array real general\n", "no-break space"},
    {"%%MatrixMarket matrix coordinate real\n", "f:1: the banner has \"\" where symmetric"},
    {"%%MatrixMarket matrix array pattern general\n", "f:1: the banner has \"pattern\""},
    {"PK\3\4", "f: the zip archive is cut short"},
    {"title\n 3 1 1 1\nrza 2 2 2 0\n(3I2) (2I2) (2E8.1)\n", "f:3: the matrix is skew-symmetric"},
    {"title\n 3 1 1 1\nqsa 2 2 2 0\n(3I2) (2I2) (2E8.1)\n",
     "f:3: the matrix has its values in another file"},
    {SYMMETRIC "2 2\n", "f:2: the number of entries is missing"},
    {SYMMETRIC "2 2 2\n2 1 1\n1 2 1\n", "f:4: a symmetric file holds one triangle"},
    {GENERAL "3 3 4\n2 1 1\n1 2 1.01\n3 1 2\n1 3 7\n",
     "f:6: the matrix is not symmetric: entry (3, 1) is 2 but (1, 3) is 7"},
    {GENERAL "2 2 2\n2 1 1\n1 2 1.0000000000002\n", "f:4: the matrix is not symmetric"},
    {GENERAL "2 2 1\n1 2 1e-300\n", "--triangle upper"},
    {SYMMETRIC "2 2 1\n0 0 1\n", "f:3: entry (0, 0) has an index of 0"},
    {SYMMETRIC "2 2 1\n3 1 1\n", "f:3: entry (3, 1) is outside the 2 by 2 matrix"},
    {SYMMETRIC "2 2 1\n4294967297 1 1\n", "f:3: entry (4294967297, 1) is outside"},
    {SYMMETRIC "2 2 1\n1.5 1 1\n", "f:3: the row index \"1.5\" is not a whole number"},
    {SYMMETRIC "2 2 1\n1 1 1,5\n", "f:3: the value \"1,5\" has a comma"},
    {SYMMETRIC "2 2 1\r\n1 1 -NaN\r\n", "f:3: the value \"-NaN\" is not finite"},
    {SYMMETRIC "2 2 1\n1 1 1e999\n", "f:3: the value \"1e999\" is too large"},
    {SYMMETRIC "2 2 1\n1 1 1.2.3\n", "f:3: the value \"1.2.3\" is not a number"},
    {SYMMETRIC "2 2 1\n1 1 \n", "f:3: the value is missing"},
    {SYMMETRIC "2 2 1\n1 1 1 0\n", "f:3: unexpected \"0\" after the value"},
    {SYMMETRIC "2 2 2\n1 1 1e308\n1 1 1e308\n", "the sum of the entries at (1, 1) is too large"},
    {SYMMETRIC "2 2 2\n1 1 1\n", "f:3: the file ends after 1 of its 2 entries"},
    {SYMMETRIC "2 2 1\n1 1 1\n2 2 1\n", "f:4: the file has more than the 1 entries"},
    {SYMMETRIC "9 9 900000000000\n", "f:2: 900000000000 entries are declared"},
    {SYMMETRIC "2147483647 2147483647 0\n", "f:2: the dimension 2147483647 is above the limit"},
    {SYMMETRIC "2000000000 2000000000 1\n1 1 1\n", "rows empty"},
    {ARRAY "2 2\n1 2\n2 1\n", "f:3: unexpected \"2\""},
    {BOEING("(3I2) (2I2) (2A8)"), "f:4: the format for a value"},
    {BOEING("(3I2) (2I2) (2F4.1)") " 1 4 3\n", "f:5: column pointer 2 is 4"},
    {BOEING("(3I2) (2I2) (2F4.1)") " 1 2 3\n 1 3\n", "f:6: the row index 3"},
    {BOEING("(3I2) (2I2) (2F4.1)") " 1 2 3\n 0 1\n", "f:6: the row index 0"},
    {BOEING("(3I2) (2I2) (2F4.1)") " 1 2 3\n 2 1\n 1.0 2.0\n", "f:7: a symmetric file holds one"},
    {BOEING("(3I2) (2I2) (2F4.1)") " 1 2 3\n 1 2\n 1,5 2,0\n",
     "f:7: the value \"1,5\" has a comma"},
    {BOEING("(3I2) (2I2) (2F4.1)") " 1 2 3\n 1 2\n 1.0 2.0\n 3.0\n", "f:8: the file has more than"},
    {BOEING("(3I2) (2I2) (2F4.1)") " 1 2 3\n 1 2\n", "f:6: the file ends before value 1 of 2"},
    {BOEING("(3I2) (2I2) (2F4.1)") " 1 2 3\n 1 2\n 1.0 2.0 3.0\n", "f:7: unexpected \"3.0\""},
    {BOEING("(3I2) (2I2) (2F4.1)") " 1 2 3\n 1 2\n  15 2.0\n",
     "f:7: the value \"15\" is ambiguous"},
    {BOEING("(3I2) (2I2) (1P2F4.1)") " 1 2 3\n 1 2\n 1.5 2.0\n", "\"1.5\" is ambiguous"},
};

static const struct refusal vectors[] = {
    {"", "f: the file holds no numbers"},
    {"1\n2\n", "f:2: the right-hand side is 2 by 1, but the matrix has order 3"},
    {"1\n2\n3\n4\n", "f:4: the right-hand side is 4 by 1"},
    {ARRAY "4 1\n1\n2\n3\n4\n", "f:2: the right-hand side is 4 by 1"},
    {ARRAY "3 0\n", "f:2: the file holds no right-hand side"},
    {GENERAL "3 2000000000 0\n", "right-hand sides are empty"},
    {"1,5\n2,5\n3,5\n", "f:1: the value \"1,5\" has a comma"},
    {"load\n1,5\n-2,25\n3,5e2\n", "f:2: the value \"1,5\" has a comma, and could be one number"},
    {"1.000,5\n2,5\n3,5\n", "could be one number or two"},
    {"1,5\n2\n3,5\n", "f:2: the count of numbers is 1 on this line, but 2 on those before; write"},
    {"1,5\t2,5\n1,5\t2,5\n1,5\t2,5\n", "f:1: the value \"1,5\" has a comma"},
    {"\"1,500\",2\n1,2\n1,2\n", "f:1: the value \"1,500\" has a comma"},
    {"1,5;2\n1.500;2\n1;2\n", "f:2: \"1.500\" is ambiguous"},
    {"1.5,,2\n1.5,1,2\n1.5,1,2\n", "f:1: the value is missing"},
    {"NaN\n1\n2\n3\n", "f:1: the value \"NaN\" is not finite"},
    {"a,b\n", "f:1: \"a,b\" is not a row of numbers"},
    {"a,b\n1,2\nc,d\n3,4\n", "f:3: the value \"c\" is not a number"},
    {"1 2\n3\n4 5\n", "f:2: the count of numbers is 1 on this line, but 2"},
    {"1 #N/A\n2 #N/A\n3 #N/A\n", "f:1: the value \"#N/A\" is not a number"},
    {"1.5,2\n#N/A,1\n1,2\n1,2\n", "f:2: the value \"#N/A\" is not a number"},
    {"load\nn/a\n2\n3\n", "f:2: this line is taken for a row of names, which leaves 2 rows"},
    {"1\n#DIV/0!\n2\n3\n", "f:2: the value \"#DIV/0!\" is not a number"},
    {ARRAY "3 1\n1\n2\n", "f:4: the file ends after 2 of its 3 entries"},
    {ARRAY "3 1\n1\n2\n3\n4\n", "f:6: the file has more than the 3 entries"},
    {GENERAL "3 1 1\n0 0 1\n", "f:3: entry (0, 0) has an index of 0"},
    {GENERAL "3 1 900000000000\n", "f:2: 900000000000 entries are declared"},
    {SYMMETRIC "3 3 2\n2 1 1\n1 2 1\n", "f:4: a symmetric file holds one triangle"},
    {BOEING("(3I2) (2I2) (2F4.1)"), "f:2: the file holds a sparse matrix"},
    {"1\n(2.5)\n3\n", "f:2: the value \"(2.5)\" is not a number"},
    {"1\n\xe2\x88\x92"
     "2\n3\n",
     "typeset minus"},
};

static void expect_refusal(const char *path, const char *message)
{
    struct sparse a;
    assert_status(read_matrix(path, NULL, &a), SPICA_ERROR_INPUT);
    assert_message_has(message);
    assert_null(a.start);
}

TEST(wrong_matrices)
{
    for (int m = 0; m < COUNT_OF(matrices); m++)
        expect_refusal(save_text("f", matrices[m].text), matrices[m].message);
}

TEST(wrong_right_hand_sides)
{
    for (int v = 0; v < COUNT_OF(vectors); v++) {
        struct dense b;
        assert_status(read_right_hand_sides(save_text("f", vectors[v].text), 3, &b),
                      SPICA_ERROR_INPUT);
        assert_message_has(vectors[v].message);
        assert_null(b.value);
    }
}

TEST(files_that_cannot_be_read)
{
    expect_refusal("absent", "absent: cannot open");
    expect_refusal(".", ".: cannot read");
    expect_refusal("/dev/zero", ":1: the line is longer than");
    static const char with_null[] = SYMMETRIC "1 1 1\n1 1 2\0005\n";
    expect_refusal(save_bytes("f", with_null, sizeof with_null - 1), "f:3: the value \"2?5\"");
}

TEST(damaged_gzip)
{
    static const char text[] = SYMMETRIC "1 1 1\n1 1 2\n";
    struct stat about;
    assert_int_equal(stat(save_gzipped("f", text, sizeof text - 1), &about), 0);
    assert_int_equal(truncate("f", about.st_size - 6), 0);
    expect_refusal("f", "f: the gzip data is cut short");
    assert_int_equal(truncate("f", about.st_size), 0);
    expect_refusal("f", "f: the gzip data is damaged");
}

TEST(a_compressed_header_gets_no_room_on_trust)
{
    static const char market[] = SYMMETRIC "2000000000 2000000000 900000000000000\n1 1 1\n";
    static const char boeing[] = "title\n1 1 1 1\npsa 2000000000 2000000000 900000000000000\n"
                                 "(1I20) (1I20)\n1\n";
    expect_refusal(save_gzipped("f", market, sizeof market - 1), "f:3: the file ends after 1 of");
    expect_refusal(save_gzipped("f", boeing, sizeof boeing - 1),
                   "f:5: the file ends before column");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(wrong_matrices),
        SCRATCH_TEST(wrong_right_hand_sides),
        SCRATCH_TEST(files_that_cannot_be_read),
        SCRATCH_TEST(damaged_gzip),
        SCRATCH_TEST(a_compressed_header_gets_no_room_on_trust),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
