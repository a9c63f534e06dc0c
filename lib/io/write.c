#include "lib/io/write.h"

#include "base/status.h"
#include "lib/io/decimal.h"

#include <inttypes.h>
#include <stdio.h>

enum { LINE_SIZE = 4 * NUMBER_SIZE };

void print_matrix(struct output *out, const struct sparse *a)
{
    char line[LINE_SIZE];
    int length = snprintf(line, sizeof line,
                          "%%%%MatrixMarket matrix coordinate real symmetric\n%d %d %" PRId64 "\n",
                          a->n, a->n, sparse_view(a).entries);
    output_write(out, line, (size_t)length);
    for (int32_t j = 0; j < a->n && !out->error; j++) {
        for (int64_t p = a->start[j]; p < a->start[j + 1]; p++) {
            length = format_integer(line, a->row[p] + 1);
            line[length++] = ' ';
            length += format_integer(line + length, j + 1);
            line[length++] = ' ';
            length += format_real(line + length, a->value[p]);
            line[length++] = '\n';
            output_write(out, line, (size_t)length);
        }
    }
}

void print_dense(struct output *out, const struct dense *x)
{
    char line[LINE_SIZE];
    int length = snprintf(line, sizeof line, "%%%%MatrixMarket matrix array real general\n%d %d\n",
                          x->rows, x->columns);
    output_write(out, line, (size_t)length);
    for (int64_t e = 0; e < (int64_t)x->rows * x->columns && !out->error; e++) {
        length = format_real(line, x->value[e]);
        line[length++] = '\n';
        output_write(out, line, (size_t)length);
    }
}

spica_status write_matrix(const char *path, const struct sparse *a)
{
    struct output out;
    TRY(output_open(path, &out));
    print_matrix(&out, a);
    return output_close(&out);
}

spica_status write_dense(const char *path, const struct dense *x)
{
    struct output out;
    TRY(output_open(path, &out));
    print_dense(&out, x);
    return output_close(&out);
}
