/* Assembles a file's entries into the lower triangle of A in compressed columns, or into a dense
 * block B of right-hand sides.
 *
 * Two counting sorts, by row and then by column, order the entries in O(n + entries) time, as a
 * double transpose does in Davis, "Direct Methods for Sparse Linear Systems", chapter 2. If the
 * file lists both triangles, both are assembled, and tril(A) is compared with triu(A)^T. */
#include "lib/io/assemble.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "lib/io/decimal.h"
#include "lib/matrix/symmetry.h"

#include <math.h>

/* The most by which a(i,j) and a(j,i) may differ, relative to their scale (see
 * lib/matrix/symmetry.h). It allows for sums taken in another order, and for an error in the last
 * of fifteen digits. */
#define ROUNDING_LEVEL 1e-13

/* Turns start[j + 1] from the length of column j into the offset at which that column begins.
 * Filling the column with sparse_put() then advances it to the column's end. */
static void lengths_to_cursors(struct sparse *a)
{
    int64_t sum = 0;
    for (int32_t j = 0; j < a->n; j++) {
        const int64_t length = a->start[j + 1];
        a->start[j + 1] = sum;
        sum += length;
    }
}

/* Makes T = tril(A)^T from the entries with row >= column. The columns of T are not sorted. */
static spica_status group_by_row(const struct entries *list, struct sparse *t)
{
    int64_t count = 0;
    for (int64_t e = 0; e < list->count; e++)
        count += list->row[e] >= list->column[e];
    TRY(sparse_create((int32_t)list->shape.rows, count, t));
    for (int64_t e = 0; e < list->count; e++)
        t->start[list->row[e] + 1] += list->row[e] >= list->column[e];
    lengths_to_cursors(t);
    for (int64_t e = 0; e < list->count; e++)
        if (list->row[e] >= list->column[e])
            sparse_put(t, list->column[e], list->row[e], list->value[e]);
    return SPICA_OK;
}

/* Makes A = T^T. Its columns come out sorted, with duplicates adjacent and in the order of T. */
static spica_status transpose(const struct sparse *t, struct sparse *a)
{
    TRY(sparse_create(t->n, t->start[t->n], a));
    for (int64_t p = 0; p < t->start[t->n]; p++)
        a->start[t->row[p] + 1]++;
    lengths_to_cursors(a);
    for (int32_t i = 0; i < t->n; i++)
        for (int64_t p = t->start[i]; p < t->start[i + 1]; p++)
            sparse_put(a, i, t->row[p], t->value[p]);
    return SPICA_OK;
}

static spica_status refuse_sum(const struct lines *in, int32_t i, int32_t j)
{
    const int base = first_index(in);
    return FAIL_ON_LINE(in, 0,
                        "the sum of the entries at (%d, %d) is too large for double precision",
                        i + base, j + base);
}

/* Sums adjacent duplicates in place, and fails if a sum overflows. */
static spica_status sum_duplicates(const struct lines *in, struct sparse *a)
{
    int64_t kept = 0, p = 0;
    for (int32_t j = 0; j < a->n; j++) {
        const int64_t end = a->start[j + 1];
        for (; p < end; kept++) {
            const int32_t i = a->row[p];
            double sum = a->value[p++];
            while (p < end && a->row[p] == i)
                sum += a->value[p++];
            if (!isfinite(sum))
                return refuse_sum(in, i, j);
            a->row[kept] = i;
            a->value[kept] = sum;
        }
        a->start[j + 1] = kept;
    }
    return SPICA_OK;
}

static spica_status sort_lower_triangle(const struct entries *list, const struct lines *in,
                                        struct sparse *a)
{
    struct sparse by_row;
    TRY(group_by_row(list, &by_row));
    const spica_status status = transpose(&by_row, a);
    sparse_free(&by_row);
    TRY(status);
    return sum_duplicates(in, a);
}

/* Whether the entries are sorted by column and then by row, with no duplicates. */
static bool in_column_order(const struct entries *list)
{
    for (int64_t e = 1; e < list->count; e++)
        if (list->column[e] < list->column[e - 1] ||
            (list->column[e] == list->column[e - 1] && list->row[e] <= list->row[e - 1]))
            return false;
    return true;
}

/* Moves the rows and values of a sorted list into `a`, without copying. This is the usual case,
 * since most files list one triangle column by column. */
static spica_status adopt(struct entries *list, struct sparse *a)
{
    a->n = (int32_t)list->shape.rows;
    a->start = allocate_zeroed((int64_t)a->n + 1, sizeof *a->start);
    if (!a->start)
        return SPICA_ERROR_MEMORY;
    for (int64_t e = 0; e < list->count; e++)
        a->start[list->column[e] + 1] = e + 1;
    for (int32_t j = 0; j < a->n; j++)
        a->start[j + 1] = max64(a->start[j + 1], a->start[j]);
    a->row = list->row;
    a->value = list->value;
    list->row = NULL;
    list->value = NULL;
    return SPICA_OK;
}

/* Entry (i, j) of the lower triangle, and entry (j, i) of the upper. */
struct pair {
    int32_t i, j;
    double lower, upper;
    double difference; /* relative to the pair's scale */
};

/* Finds the pair that differs most, by merging the columns of tril(A) and triu(A)^T, which is
 * `upper`. An entry that is not listed counts as 0. */
static struct pair worst_pair(const struct sparse *lower, const struct sparse *upper,
                              const struct row_scale *rows)
{
    struct pair worst = {0};
    for (int32_t j = 0; j < lower->n; j++) {
        int64_t p = lower->start[j], q = upper->start[j];
        while (p < lower->start[j + 1] || q < upper->start[j + 1]) {
            const int32_t in_lower = p < lower->start[j + 1] ? lower->row[p] : INT32_MAX;
            const int32_t in_upper = q < upper->start[j + 1] ? upper->row[q] : INT32_MAX;
            struct pair pair = {.i = min32(in_lower, in_upper), .j = j};
            pair.lower = in_lower == pair.i ? lower->value[p++] : 0;
            pair.upper = in_upper == pair.i ? upper->value[q++] : 0;
            pair.difference = asymmetry(rows[pair.i], rows[j], pair.lower, pair.upper);
            if (pair.difference > worst.difference)
                worst = pair;
        }
    }
    return worst;
}

/* The last line that holds either entry of a pair. */
static int64_t line_of(const struct entries *list, struct pair pair)
{
    for (int64_t e = list->count - 1; e >= 0; e--)
        if (max32(list->row[e], list->column[e]) == pair.i &&
            min32(list->row[e], list->column[e]) == pair.j)
            return list->line[e];
    return 0;
}

static const char *advice_for(const struct entries *list)
{
    if (list->nonzeros[ABOVE] == 0)
        return "the file has no entry above the diagonal: if the others stand for both sides, give "
               "--triangle lower";
    if (list->nonzeros[BELOW] == 0)
        return "the file has no entry below the diagonal: if the others stand for both sides, give "
               "--triangle upper";
    return "to use one triangle alone, give --triangle lower or --triangle upper";
}

/* Fails if the worst pair differs by more than rounding errors, and warns if it differs at all. */
static spica_status judge(const struct entries *list, const struct lines *in, struct pair worst)
{
    if (worst.difference == 0)
        return SPICA_OK;
    const int32_t i = worst.i + first_index(in), j = worst.j + first_index(in);
    char lower[NUMBER_SIZE], upper[NUMBER_SIZE];
    format_real(lower, worst.lower);
    format_real(upper, worst.upper);
    set_message("entry (%d, %d) is %s but (%d, %d) is %s", i, j, lower, j, i, upper);
    if (worst.difference > ROUNDING_LEVEL)
        return FAIL_ON_LINE(in, line_of(list, worst), "the matrix is not symmetric: %s; %s",
                            spica_message(), advice_for(list));
    set_message("the triangles differ at rounding level, and the lower is used: %s",
                spica_message());
    entries_warn(list, in, line_of(list, worst), spica_message());
    return SPICA_OK;
}

static spica_status compare(const struct entries *list, const struct lines *in,
                            const struct sparse *lower, const struct sparse *upper)
{
    struct row_scale *rows =
        row_scales(&(struct one_triangle){lower->n, lower->start, NULL, lower->row, lower->value});
    const spica_status status =
        rows ? judge(list, in, worst_pair(lower, upper, rows)) : SPICA_ERROR_MEMORY;
    free(rows);
    return status;
}

static void warn_of_wrong_triangle(const struct entries *list, const struct lines *in)
{
    const bool has_lower = list->nonzeros[BELOW] > 0, has_upper = list->nonzeros[ABOVE] > 0;
    if (list->triangle == TRIANGLE_UPPER && has_lower && !has_upper)
        entries_warn(list, in, 0,
                     "--triangle upper leaves only the diagonal, since the file holds the lower "
                     "triangle");
    if (list->triangle == TRIANGLE_LOWER && has_upper && !has_lower)
        entries_warn(list, in, 0,
                     "--triangle lower leaves only the diagonal, since the file holds the upper "
                     "triangle");
}

spica_status entries_to_sparse(struct entries *list, const struct lines *in, struct sparse *a)
{
    warn_of_wrong_triangle(list, in);
    if (list->folded)
        return in_column_order(list) ? adopt(list, a) : sort_lower_triangle(list, in, a);

    TRY(sort_lower_triangle(list, in, a));
    struct entries mirrored = *list;
    mirrored.row = list->column;
    mirrored.column = list->row;
    struct sparse upper = {0};
    spica_status status = sort_lower_triangle(&mirrored, in, &upper);
    if (status == SPICA_OK)
        status = compare(list, in, a, &upper);
    sparse_free(&upper);
    return status;
}

spica_status entries_to_dense(const struct entries *list, const struct lines *in, struct dense *b)
{
    const int64_t rows = list->shape.rows;
    b->rows = list->length;
    b->columns = rows == list->length ? (int32_t)list->shape.columns : 1; /* 1 by n is one vector */
    b->value = allocate_zeroed(rows * list->shape.columns, sizeof *b->value);
    if (!b->value)
        return SPICA_ERROR_MEMORY;
    for (int64_t e = 0; e < list->count; e++) {
        const int32_t i = list->row[e], j = list->column[e];
        double *sum = &b->value[i + j * rows];
        *sum = *sum == 0 ? list->value[e] : *sum + list->value[e]; /* 0 + -0 would lose the sign */
        if (!isfinite(*sum))
            return refuse_sum(in, i, j);
        if (list->folded)
            b->value[j + i * rows] = *sum;
    }
    return SPICA_OK;
}
