/* Parses Rutherford-Boeing files (Duff, Grimes and Lewis, "The Rutherford-Boeing Sparse Matrix
 * Collection", 1997) and the older Harwell-Boeing files. A matrix has a header of four lines:
 *
 *     a title
 *     the number of lines in the data, in all and by section
 *     the type, such as rsa, and the numbers of rows, columns and entries
 *     the Fortran formats of the pointers, indices and values
 *
 * Its column pointers, row indices and values follow, as compressed columns counted from 1.
 * Harwell-Boeing may add right-hand sides, with a fifth header line; both are skipped. Right-hand
 * sides are read only from a Rutherford-Boeing supplementary file, as a dense array. */
#include "base/memory.h"
#include "base/numbers.h"
#include "lib/io/fields.h"
#include "lib/io/formats.h"
#include "lib/io/fortran.h"

#include <inttypes.h>
#include <string.h>

struct header {
    struct shape shape;
    bool pattern;
    bool supplement;       /* the file holds dense right-hand sides, and no matrix */
    bool right_hand_sides; /* right-hand sides follow the matrix, as Harwell-Boeing allows */
    struct fortran_list pointers, indices, values;
};

static bool letter_in(const char *letter, const char *lower_set)
{
    return strchr(lower_set, *letter | 0x20) != NULL;
}

bool is_boeing_formats(struct text line)
{
    if (!skip_blanks(&line) || *line.at != '(')
        return false;
    /* Requiring a descriptor's letter tells (16I5) from (5), a spreadsheet's way to write -5. */
    while (line.at < line.end && !letter_in(line.at, "iedfg"))
        line.at++;
    return line.at < line.end;
}

/* Whether the line starts with four or five line counts. It leaves the line unconsumed, and notes
 * whether the fifth count announces right-hand sides. */
static bool take_line_counts(struct lines *in, struct header *header)
{
    const struct text line = in->line;
    int64_t count[5] = {0};
    int found = 0;
    while (found < COUNT_OF(count) && take_whole(in, "a count", &count[found]) == SPICA_OK)
        found++;
    in->line = line;
    header->right_hand_sides = count[4] > 0;
    return found >= 4;
}

static spica_status parse_type(struct lines *in, struct header *header)
{
    const struct text type = take_word(&in->line);
    if (type.end - type.at != 3 || !letter_in(type.at, "ripqc") ||
        !letter_in(type.at + 1, "suhzr") || !letter_in(type.at + 2, "ae"))
        return FAIL_HERE(in, "\"%s\" is not a Rutherford-Boeing matrix type, such as rsa",
                         excerpt(type).text);
    if (letter_in(type.at, "c"))
        return FAIL_HERE(in, "the matrix is complex, not real");
    if (letter_in(type.at, "q"))
        return FAIL_HERE(in, "the matrix has its values in another file");
    if (letter_in(type.at + 1, "z"))
        return FAIL_HERE(in, "the matrix is skew-symmetric, not symmetric");
    if (letter_in(type.at + 2, "e"))
        return FAIL_HERE(in, "the matrix is elemental: assemble it first");
    header->pattern = letter_in(type.at, "p");
    header->shape.symmetric = letter_in(type.at + 1, "sh");
    TRY(take_whole(in, "the number of rows", &header->shape.rows));
    TRY(take_whole(in, "the number of columns", &header->shape.columns));
    return take_whole(in, "the number of entries", &header->shape.entries);
}

static bool is_supplement(struct text line)
{
    return line.end - line.at >= 3 && word_is((struct text){line.at, line.at + 3}, "rhs");
}

/* Parses the type line of a supplementary file: "rhs", a letter for the position, "d" for dense, a
 * name in nine columns, the field (real or integer), and the numbers of rows and columns. */
static spica_status parse_supplement(struct lines *in, const struct entries *list,
                                     struct header *header)
{
    enum { ORGANIZATION = 4, FIELD = 14 };
    if (list->for_matrix)
        return FAIL_HERE(in, "the file holds right-hand sides, not a matrix");
    if (in->line.end - in->line.at <= FIELD || !letter_in(in->line.at + ORGANIZATION, "d"))
        return FAIL_HERE(in, "Rutherford-Boeing right-hand sides must be dense");
    in->line.at += FIELD;
    const struct text field = take_word(&in->line);
    if (!word_is(field, "r") && !word_is(field, "i"))
        return FAIL_HERE(in, "the right-hand sides are neither real nor integer");
    struct shape *shape = &header->shape;
    TRY(take_whole(in, "the number of rows", &shape->rows));
    TRY(take_whole(in, "the number of columns", &shape->columns));
    shape->entries = min64(shape->rows, MAX_ORDER) * min64(shape->columns, MAX_ORDER);
    header->supplement = true;
    return SPICA_OK;
}

static spica_status next_header_line(struct lines *in)
{
    TRY(next_filled_line(in));
    return lines_ended(in) ? FAIL_HERE(in, "the file ends inside its header") : SPICA_OK;
}

/* Reads the header up to and including the type line. The title may be blank, and so be skipped, or
 * may itself look like line counts, so both of the first two lines are tried as the counts. */
static spica_status parse_shape(struct lines *in, const struct entries *list, struct header *header)
{
    TRY(next_header_line(in));
    const bool counts_first = take_line_counts(in, header);
    const bool right_hand_sides = header->right_hand_sides;
    TRY(next_header_line(in));
    if (is_supplement(in->line))
        return parse_supplement(in, list, header);
    if (!list->for_matrix)
        return FAIL_HERE(in, "the file holds a sparse matrix, not right-hand sides");
    if (take_line_counts(in, header))
        TRY(next_header_line(in));
    else if (counts_first)
        header->right_hand_sides = right_hand_sides;
    else
        return FAIL_HERE(in, "a Rutherford-Boeing header has four or five counts of lines here");
    return parse_type(in, header);
}

static spica_status parse_formats(struct lines *in, struct header *header)
{
    const struct shape shape = header->shape;
    TRY(next_header_line(in));
    if (!header->supplement) {
        TRY(fortran_begin(in, "column pointer", shape.columns + 1, &header->pointers));
        TRY(fortran_begin(in, "row index", shape.entries, &header->indices));
    }
    if (!header->pattern && shape.entries > 0)
        TRY(fortran_begin(in, "value", shape.entries, &header->values));
    return !header->supplement && header->right_hand_sides ? next_header_line(in) : SPICA_OK;
}

static spica_status parse_dense(struct lines *in, struct header *header, struct entries *list)
{
    for (int64_t e = 0; e < header->shape.entries; e++) {
        double value = 0;
        TRY(fortran_take_real(in, &header->values, &value));
        TRY(entries_add_dense(list, in, e % header->shape.rows + 1, e / header->shape.rows + 1,
                              value));
    }
    return SPICA_OK;
}

/* An array that grows as items are read, so that a false header cannot cause a huge allocation. */
struct integers {
    int64_t *item;
    int64_t count;
    int64_t capacity;
};

static spica_status take_integer(struct lines *in, struct fortran_list *from, struct integers *to)
{
    if (to->count == to->capacity) {
        const int64_t capacity = min64(from->count, max64(8 * to->count, 1 << 16));
        int64_t *item = reallocate(to->item, capacity, sizeof *item);
        if (!item)
            return SPICA_ERROR_MEMORY;
        to->item = item;
        to->capacity = capacity;
    }
    return fortran_take_whole(in, from, &to->item[to->count++]);
}

static spica_status parse_pointers(struct lines *in, struct header *header, struct integers *start)
{
    const int64_t n = header->shape.columns, end = header->shape.entries + 1;
    for (int64_t j = 0; j <= n; j++) {
        TRY(take_integer(in, &header->pointers, start));
        const int64_t least = j == n ? end : j == 0 ? 1 : start->item[j - 1];
        const int64_t most = j == 0 ? 1 : end;
        if (start->item[j] < least || start->item[j] > most)
            return FAIL_HERE(in,
                             "column pointer %" PRId64 " is %" PRId64 ", but the pointers must "
                             "rise from 1 to %" PRId64,
                             j + 1, start->item[j], end);
    }
    return SPICA_OK;
}

static spica_status parse_indices(struct lines *in, struct header *header, struct integers *row)
{
    for (int64_t e = 0; e < header->shape.entries; e++) {
        TRY(take_integer(in, &header->indices, row));
        if (row->item[e] < 1 || row->item[e] > header->shape.rows)
            return FAIL_HERE(in, "the row index %" PRId64 " is not between 1 and %" PRId64,
                             row->item[e], header->shape.rows);
    }
    return SPICA_OK;
}

static spica_status parse_values(struct lines *in, struct header *header,
                                 const struct integers *start, const struct integers *row,
                                 struct entries *list)
{
    int64_t j = 1;
    for (int64_t e = 0; e < row->count; e++) {
        while (j < start->count && start->item[j] <= e + 1)
            j++;
        double value = 1;
        if (!header->pattern)
            TRY(fortran_take_real(in, &header->values, &value));
        TRY(entries_add(list, in, row->item[e], j, value));
    }
    return SPICA_OK;
}

static spica_status parse_columns(struct lines *in, struct header *header, struct entries *list)
{
    struct integers start = {0}, row = {0};
    spica_status status = parse_pointers(in, header, &start);
    if (status == SPICA_OK)
        status = parse_indices(in, header, &row);
    if (status == SPICA_OK)
        status = parse_values(in, header, &start, &row, list);
    free(start.item);
    free(row.item);
    return status;
}

spica_status parse_boeing(struct lines *in, struct entries *list)
{
    struct header header = {0};
    TRY(parse_shape(in, list, &header));
    TRY(entries_begin(list, in, header.shape));
    TRY(parse_formats(in, &header));
    TRY(header.supplement ? parse_dense(in, &header, list) : parse_columns(in, &header, list));
    /* Even lines that are ignored are read, since gzip's checksum comes last. */
    do
        TRY(next_data_line(in));
    while (!lines_ended(in) && header.right_hand_sides && !header.supplement);
    if (!lines_ended(in))
        return FAIL_HERE(in, "the file has more than the %" PRId64 " entries that it declares",
                         header.shape.entries);
    return SPICA_OK;
}
