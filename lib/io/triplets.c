/* Parses a matrix given as lines of "i j value", with no header. Its order is the largest index. */
#include "base/numbers.h"
#include "lib/io/cells.h"
#include "lib/io/fields.h"
#include "lib/io/formats.h"

struct triplet {
    int64_t i, j;
    double value;
};

/* The value comes last, unless the header names the first column for it. */
static spica_status take_triplet(struct lines *in, struct cells *cells, struct triplet *t)
{
    const bool value_leads = cells->value_column == 1;
    if (value_leads)
        TRY(take_real_cell(in, cells, "the value", &t->value));
    TRY(take_whole_cell(in, cells, "the row index", &t->i));
    TRY(take_whole_cell(in, cells, "the column index", &t->j));
    if (!value_leads)
        TRY(take_real_cell(in, cells, "the value", &t->value));
    if (has_cell(&in->line, cells))
        return FAIL_HERE(in, "unexpected \"%s\" after the %s", excerpt(in->line).text,
                         value_leads ? "column index" : "value");
    return SPICA_OK;
}

/* Whether the line is a "# name:" comment, which Octave writes above each variable in a file. */
static bool names_variable(struct text line)
{
    return word_is(take_word(&line), "#") && word_is(take_word(&line), "name:");
}

static spica_status next_triplet_line(struct lines *in, const struct cells *cells)
{
    do {
        TRY(lines_next(in));
        if (!lines_ended(in) && names_variable(in->line))
            return FAIL_HERE(in, "the file holds a second variable: save the matrix alone");
    } while (!lines_ended(in) && !(has_data(&in->line) && has_cell(&in->line, cells)));
    cells_skip_label(in, cells);
    return SPICA_OK;
}

/* A summary of the triplets after the first: their count and their largest indices. */
struct rest {
    int64_t count, rows, columns;
    bool repeats_first; /* one of them has the same (i, j) as the first */
};

/* Whether the first triplet could be the size line "n n count" of a Matrix Market file that has
 * lost its banner. Read as an entry, that line would wrongly add the count to A(n, n). */
static bool may_be_size(struct triplet first, struct rest rest)
{
    return first.i >= rest.rows && first.j >= rest.columns && rest.count > 0 && first.value > 0 &&
           !why_not_whole(first.value) && (first.value == (double)rest.count || rest.repeats_first);
}

spica_status parse_triplets(struct lines *in, struct cells *cells, struct entries *list)
{
    /* A header such as "n/a 1 4" is an entry, which must not be dropped. */
    if (!cells->has_labels && cells->numeric_names == 2)
        return FAIL_ON_LINE(in, cells->header_line, "the row index is not a number");
    const int64_t first_number = in->number;
    struct triplet first = {0};
    struct rest rest = {.count = -1}; /* -1 while the first triplet is read */
    entries_begin_unsized(list);
    for (; !lines_ended(in); rest.count++) {
        struct triplet t;
        TRY(take_triplet(in, cells, &t));
        TRY(entries_add(list, in, t.i, t.j, t.value));
        if (rest.count < 0) {
            first = t;
        } else {
            rest.rows = max64(rest.rows, t.i);
            rest.columns = max64(rest.columns, t.j);
            rest.repeats_first |= t.i == first.i && t.j == first.j;
        }
        TRY(next_triplet_line(in, cells));
    }
    if (may_be_size(first, rest))
        return FAIL_ON_LINE(in, first_number,
                            "this could be an entry, or the size in a Matrix Market file: put a "
                            "banner such as \"%s\" above it, or move the entry down",
                            SAMPLE_BANNER);
    const int64_t n = max64(max64(rest.rows, rest.columns), max64(first.i, first.j));
    TRY(entries_set_shape(list, in, (struct shape){n, n, rest.count + 1, false}));
    entries_fold_if_triangular(list);
    return SPICA_OK;
}
