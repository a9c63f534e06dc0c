#include "lib/io/read.h"

#include "lib/io/assemble.h"
#include "lib/io/fields.h"
#include "lib/io/formats.h"

#include <stdlib.h>
#include <string.h>

static struct text take_line(struct text *text)
{
    const char *newline = memchr(text->at, '\n', (size_t)(text->end - text->at));
    const struct text line = {text->at, newline ? newline : text->end};
    text->at = newline ? newline + 1 : text->end;
    return line;
}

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

/* Chooses the parser by the first lines of the file, never by its name. Any length of comments may
 * come before a banner. */
static spica_status parse(struct lines *in, struct entries *list)
{
    if (starts_like_boeing(lines_ahead(in)))
        return parse_boeing(in, list);
    TRY(next_filled_line(in));
    const struct excerpt first = excerpt(in->line);
    const int64_t number = lines_ended(in) ? 0 : in->number;
    while (!lines_ended(in) && !is_market_banner(in->line) && !has_data(&in->line))
        TRY(lines_next(in));
    if (!lines_ended(in) && is_market_banner(in->line))
        return parse_market(in, list);
    if (!list->for_matrix)
        return parse_table(in, list);
    if (number == 0)
        return FAIL_ON_LINE(in, 0, "the file is empty");
    return FAIL_ON_LINE(in, number,
                        "\"%s\" is neither a Matrix Market banner, such as \"%s\", nor the start "
                        "of a Rutherford-Boeing header",
                        first.text, "%%MatrixMarket matrix coordinate real symmetric");
}

spica_status read_matrix(const char *path, const struct read_options *options, struct sparse *a)
{
    const struct read_options chosen = options ? *options : (struct read_options){0};
    struct entries list = {.for_matrix = true, .triangle = chosen.triangle};
    struct lines in;
    *a = (struct sparse){0};
    spica_status status = lines_open(path, &in);
    if (status == SPICA_OK)
        status = parse(&in, &list);
    if (status == SPICA_OK)
        status = entries_to_sparse(&list, &in, chosen.warn, a);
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
