/* Writes sparse and dense matrices as Matrix Market text. */
#include "lib/io/write.h"

#include "base/hash.h"
#include "base/status.h"
#include "lib/io/decimal.h"

#include <inttypes.h>
#include <string.h>

enum { LINE_SIZE = 4 * NUMBER_SIZE, REMEMBERED = 256 };

/* A slot in a direct-mapped cache of formatted values. Matrices tend to repeat a few values, and
 * formatting is most of the work of writing. */
struct formatted {
    uint64_t bits;
    int length;
    char text[NUMBER_SIZE];
};

/* As format_real(), through the cache `memory` of REMEMBERED slots. */
static int format_remembered(struct formatted *memory, char *text, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    struct formatted *slot = &memory[(hash_word(0, bits) >> 32) % REMEMBERED];
    if (slot->length == 0 || slot->bits != bits) {
        slot->bits = bits;
        slot->length = format_real(slot->text, value);
    }
    memcpy(text, slot->text, NUMBER_SIZE);
    return slot->length;
}

spica_status write_matrix(struct output *out, const char *path, const struct sparse *a)
{
    struct formatted memory[REMEMBERED] = {{0}};
    char line[LINE_SIZE];
    TRY(output_open(path, out));
    output_print(out, "%%%%MatrixMarket matrix coordinate real symmetric\n%d %d %" PRId64 "\n",
                 a->n, a->n, sparse_view(a).entries);
    for (int32_t j = 0; j < a->n && !out->error; j++) {
        for (int64_t p = a->start[j]; p < a->start[j + 1]; p++) {
            int length = format_integer(line, a->row[p] + 1);
            line[length++] = ' ';
            length += format_integer(line + length, j + 1);
            line[length++] = ' ';
            length += format_remembered(memory, line + length, a->value[p]);
            line[length++] = '\n';
            output_write(out, line, (size_t)length);
        }
    }
    return output_close(out);
}

spica_status write_dense(struct output *out, const char *path, const struct dense *x)
{
    char line[LINE_SIZE];
    TRY(output_open(path, out));
    output_print(out, "%%%%MatrixMarket matrix array real general\n%d %d\n", x->rows, x->columns);
    for (int64_t e = 0; e < (int64_t)x->rows * x->columns && !out->error; e++) {
        int length = format_real(line, x->value[e]);
        line[length++] = '\n';
        output_write(out, line, (size_t)length);
    }
    return output_close(out);
}
