#include "lib/io/fields.h"
#include "lib/io/formats.h"

#include <inttypes.h>

static spica_status parse_row(struct lines *in, struct entries *list, int64_t i, int64_t *columns)
{
    for (*columns = 0; has_field(&in->line);) {
        double value = 0;
        TRY(take_real(in, "the value", &value));
        TRY(entries_add_dense(list, in, i, ++*columns, value));
    }
    return SPICA_OK;
}

spica_status parse_table(struct lines *in, struct entries *list)
{
    /* The shape is known only at the end. */
    list->shape = (struct shape){.rows = MAX_ORDER, .columns = MAX_ORDER};
    struct shape shape = {0};
    while (!lines_ended(in)) {
        int64_t columns;
        TRY(parse_row(in, list, ++shape.rows, &columns));
        if (shape.rows > 1 && columns != shape.columns)
            return FAIL_HERE(in,
                             "the count of numbers is %" PRId64 " on this line, but %" PRId64
                             " on those before",
                             columns, shape.columns);
        shape.columns = columns;
        shape.entries += columns;
        TRY(next_data_line(in));
    }
    if (shape.entries == 0 && list->length > 0)
        return FAIL_HERE(in, "the file holds no numbers");
    shape.columns += shape.entries == 0;
    return entries_set_shape(list, in, shape);
}
