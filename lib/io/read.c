/* Recognizes a file's format, runs its parser, and assembles the result. */
#include "lib/io/read.h"

#include "base/numbers.h"
#include "lib/io/assemble.h"
#include "lib/io/fields.h"
#include "lib/io/formats.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static struct text take_line(struct text *text)
{
    const char *newline = memchr(text->at, '\n', (size_t)(text->end - text->at));
    const struct text line = {text->at, newline ? newline : text->end};
    text->at = newline ? newline + 1 : text->end;
    return line;
}

/* Whether a line of Fortran formats comes where a Rutherford-Boeing header has one, with no Matrix
 * Market banner before it. */
static bool starts_like_boeing(struct text ahead)
{
    for (int data = 0; ahead.at < ahead.end && data < BOEING_HEADER_LINES;) {
        struct text line = take_line(&ahead);
        if (is_market_banner(line))
            return false;
        if (data > 0 && is_boeing_formats(line))
            return true;
        data += has_field(&line);
    }
    return false;
}

/* Chooses among the text formats. Any number of comment lines may precede a Matrix Market banner. A
 * file with no header is read as a table of right-hand sides, or as a matrix's triplets. */
static spica_status parse_text(struct lines *in, struct entries *list)
{
    TRY(lines_decode(in));
    if (starts_like_boeing(lines_ahead(in)))
        return parse_boeing(in, list);
    TRY(next_filled_line(in));
    const struct excerpt first = excerpt(in->line);
    const bool meant_banner = text_starts_with(in->line, "%%");
    const int64_t number = lines_ended(in) ? 0 : in->number;
    while (!lines_ended(in) && !is_market_banner(in->line) && !has_data(&in->line))
        TRY(lines_next(in));
    if (!lines_ended(in) && is_market_banner(in->line))
        return parse_market(in, list);
    if (!list->for_matrix)
        return parse_table(in, list);
    if (number == 0)
        return FAIL_ON_LINE(in, 0, "the file is empty");
    struct cells cells;
    const spica_status status = cells_begin(in, &cells);
    const bool has_numbers = status == SPICA_OK && !meant_banner && !lines_ended(in);
    const int64_t count = has_numbers ? count_cells(in->line, &cells) : 0;
    if (count == 3 && (cells.names == 0 || cells.names == 3))
        return parse_triplets(in, &cells, list);
    if (has_numbers && count != 3 && cells.names >= 3 && cells.separator != ' ')
        return FAIL_HERE(in,
                         "the count of cells is %" PRId64
                         " on this line, but an entry has a row, a column and a value",
                         count);
    if (status != SPICA_OK && status != SPICA_ERROR_INPUT)
        return status;
    return FAIL_ON_LINE(in, number,
                        "\"%s\" is neither a Matrix Market banner, such as \"%s\", nor the start "
                        "of a Rutherford-Boeing header, nor a row, a column and a value",
                        first.text, SAMPLE_BANNER);
}

/* Chooses the parser by the start of the file, never by its name. */
static spica_status parse(struct lines *in, struct entries *list)
{
    static const struct {
        bool (*recognizes)(struct text start);
        spica_status (*parse)(const struct lines *in, struct bytes file, struct entries *list);
    } binary[] = {{is_petsc, parse_petsc}, {is_npy, parse_npy}, {is_zip, parse_npz}};
    for (int f = 0; f < COUNT_OF(binary); f++) {
        if (binary[f].recognizes(lines_ahead(in))) {
            TRY(lines_read_whole(in));
            const struct text all = lines_ahead(in);
            return binary[f].parse(in, (struct bytes){(const uint8_t *)all.at, all.end - all.at},
                                   list);
        }
    }
    return parse_text(in, list);
}

spica_status read_matrix(const char *path, const struct read_options *options, struct sparse *a)
{
    const struct read_options chosen = options ? *options : (struct read_options){0};
    struct entries list = {.for_matrix = true, .triangle = chosen.triangle, .warn = chosen.warn};
    struct lines in;
    *a = (struct sparse){0};
    spica_status status = lines_open(path, &in);
    if (status == SPICA_OK)
        status = parse(&in, &list);
    if (status == SPICA_OK)
        status = entries_to_sparse(&list, &in, a);
    if (chosen.first_index)
        *chosen.first_index = first_index(&in);
    if (status != SPICA_OK)
        sparse_free(a);
    entries_free(&list);
    lines_close(&in);
    return status;
}

spica_status read_right_hand_sides(const char *path, int32_t n, struct dense *b)
{
    struct entries list = {.length = n};
    struct lines in;
    *b = (struct dense){0};
    spica_status status = lines_open(path, &in);
    if (status == SPICA_OK)
        status = parse(&in, &list);
    if (status == SPICA_OK)
        status = entries_to_dense(&list, &in, b);
    if (status != SPICA_OK) {
        free(b->value);
        *b = (struct dense){0};
    }
    entries_free(&list);
    lines_close(&in);
    return status;
}
