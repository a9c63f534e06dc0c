/* Parses .npz files, which are zip archives of NumPy arrays. An archive holds either one dense
 * array, or a sparse matrix from SciPy's save_npz() in CSR, CSC, BSR, COO or DIA format. */
#include "base/memory.h"
#include "base/numbers.h"
#include "lib/io/fields.h"
#include "lib/io/formats.h"
#include "lib/io/npy.h"
#include "lib/io/zip.h"

#include <inttypes.h>

enum name { FORMAT, SHAPE, DATA, INDICES, INDPTR, ROW, COL, OFFSETS, OTHER, NAMES };

static const char *const names[OTHER] = {"format.npy", "shape.npy", "data.npy", "indices.npy",
                                         "indptr.npy", "row.npy",   "col.npy",  "offsets.npy"};

struct archive {
    const struct lines *in;
    struct entries *list;
    struct zip zip;
    int64_t members, arrays;
    struct zip_member member[NAMES]; /* an absent member has a null name */
    struct npy array[NAMES];
    uint8_t *block[NAMES];
};

bool is_zip(struct text start)
{
    return text_starts_with(start, "PK\3\4");
}

static bool names_array(struct text name)
{
    return name.end - name.at >= 4 && word_is((struct text){name.end - 4, name.end}, ".npy");
}

/* Reads the zip directory, and records the members that have known names. The last array is also
 * recorded as OTHER, whatever its name. */
static spica_status list_members(struct archive *z)
{
    for (struct zip_member member; z->zip.directory.size > 0; z->members++) {
        TRY(zip_next(&z->zip, &member));
        for (enum name name = 0; name < OTHER; name++)
            if (word_is(member.name, names[name]))
                z->member[name] = member;
        if (names_array(member.name)) {
            z->member[OTHER] = member;
            z->arrays++;
        }
    }
    return SPICA_OK;
}

static spica_status unpack(struct archive *z, enum name name)
{
    struct bytes contents;
    TRY(zip_read(&z->zip, &z->member[name], &contents, &z->block[name]));
    return npy_open(z->in, contents, &z->array[name]);
}

/* Unpacks one of a sparse matrix's arrays, and checks its number of dimensions. Only DATA may hold
 * reals. */
static spica_status load(struct archive *z, enum name name, int dimensions)
{
    if (!z->member[name].name.at)
        return FAIL_HERE(z->in, "the sparse matrix has no %s", names[name]);
    TRY(unpack(z, name));
    const struct npy *array = &z->array[name];
    if (array->dimensions != dimensions || (name != DATA && array->items.type.kind == 'f'))
        return FAIL_HERE(z->in, "the sparse matrix's %s has the wrong shape or type", names[name]);
    return SPICA_OK;
}

static bool has_format(const struct archive *z, const char *format)
{
    const struct numbers *letters = &z->array[FORMAT].items;
    bool same = z->array[FORMAT].is_string && letters->count == 3;
    for (int k = 0; same && k < 3; k++)
        same = whole_at(letters, k) == format[k];
    return same;
}

static spica_status refuse_lengths(const struct archive *z)
{
    return FAIL_HERE(z->in, "the sparse matrix's arrays do not agree in length");
}

static spica_status load_values(struct archive *z, int dimensions)
{
    TRY(load(z, SHAPE, 1));
    TRY(load(z, DATA, dimensions));
    const struct numbers *shape = &z->array[SHAPE].items;
    if (shape->count != 2 || whole_at(shape, 0) < 0 || whole_at(shape, 1) < 0)
        return FAIL_HERE(z->in, "the sparse array does not have two dimensions");
    return entries_set_shape(
        z->list, z->in,
        (struct shape){whole_at(shape, 0), whole_at(shape, 1), z->array[DATA].items.count, false});
}

static spica_status parse_coo(struct archive *z)
{
    TRY(load_values(z, 1));
    TRY(load(z, ROW, 1));
    TRY(load(z, COL, 1));
    const struct numbers *row = &z->array[ROW].items, *column = &z->array[COL].items;
    const struct numbers *values = &z->array[DATA].items;
    if (row->count != values->count || column->count != values->count)
        return refuse_lengths(z);
    for (int64_t e = 0; e < values->count; e++)
        TRY(add_binary_entry(z->list, z->in, whole_at(row, e), whole_at(column, e),
                             real_at(values, e), false));
    return SPICA_OK;
}

/* Adds item e of the values at position (i, j). In BSR format the item is a dense block, and i and
 * j count blocks. */
static spica_status add_block(const struct archive *z, int64_t e, int64_t i, int64_t j)
{
    const struct npy *data = &z->array[DATA];
    if (data->dimensions == 1)
        return add_binary_entry(z->list, z->in, i, j, real_at(&data->items, e), false);
    const int64_t height = data->extent[1], width = data->extent[2];
    if (j < 0 || j > MAX_ORDER)
        return FAIL_HERE(z->in, "the block column %" PRId64 " is outside the matrix", j);
    for (int64_t r = 0; r < height; r++) {
        for (int64_t c = 0; c < width; c++) {
            const int64_t k = data->by_columns ? (c * height + r) * data->extent[0] + e
                                               : (e * height + r) * width + c;
            TRY(add_binary_entry(z->list, z->in, i * height + r, j * width + c,
                                 real_at(&data->items, k), true));
        }
    }
    return SPICA_OK;
}

/* Parses CSR, or CSC if `by_columns` is set, or BSR if `in_blocks` is. */
static spica_status parse_compressed(struct archive *z, bool by_columns, bool in_blocks)
{
    TRY(load_values(z, in_blocks ? 3 : 1));
    TRY(load(z, INDPTR, 1));
    TRY(load(z, INDICES, 1));
    const struct numbers *start = &z->array[INDPTR].items, *index = &z->array[INDICES].items;
    const int64_t *extent = z->array[DATA].extent;
    const int64_t order = by_columns ? z->list->shape.columns : z->list->shape.rows;
    const int64_t height = in_blocks ? extent[1] : 1, width = in_blocks ? extent[2] : 1;
    if (min64(height, width) < 1 || max64(height, width) > MAX_ORDER || order % height != 0 ||
        start->count != order / height + 1 || index->count != extent[0] || whole_at(start, 0) != 0)
        return refuse_lengths(z);
    for (int64_t line = 0, e = 0; line + 1 < start->count; line++) {
        const int64_t end = whole_at(start, line + 1);
        if (end < e || end > index->count)
            return FAIL_HERE(z->in, "item %" PRId64 " of indptr cannot be %" PRId64, line + 1, end);
        for (; e < end; e++)
            TRY(by_columns ? add_block(z, e, whole_at(index, e), line)
                           : add_block(z, e, line, whole_at(index, e)));
    }
    return SPICA_OK;
}

/* Parses DIA format, in which data[k][j] is entry (j - offsets[k], j) of the matrix. */
static spica_status parse_diagonals(struct archive *z)
{
    TRY(load_values(z, 2));
    TRY(load(z, OFFSETS, 1));
    const struct npy *data = &z->array[DATA];
    const struct shape shape = z->list->shape;
    if (z->array[OFFSETS].items.count != data->extent[0])
        return refuse_lengths(z);
    for (int64_t k = 0; k < data->extent[0]; k++) {
        const int64_t offset =
            max64(-MAX_ORDER, min64(MAX_ORDER, whole_at(&z->array[OFFSETS].items, k)));
        const int64_t end = min64(min64(shape.columns, data->extent[1]), shape.rows + offset);
        for (int64_t j = max64(0, offset); j < end; j++) {
            const int64_t e = data->by_columns ? j * data->extent[0] + k : k * data->extent[1] + j;
            TRY(add_binary_entry(z->list, z->in, j - offset, j, real_at(&data->items, e), true));
        }
    }
    return SPICA_OK;
}

static spica_status parse_archive(struct archive *z, struct bytes file)
{
    TRY(zip_open(z->in, file, &z->zip));
    TRY(list_members(z));
    if (z->arrays == 0)
        return FAIL_HERE(z->in, "the file is a zip archive with no NumPy array: unpack it first");
    if (z->members == 1) {
        TRY(unpack(z, OTHER));
        return npy_add_dense(z->in, &z->array[OTHER], z->list);
    }
    if (!z->member[FORMAT].name.at)
        return FAIL_HERE(z->in, "the archive holds several arrays, and was not made by save_npz");
    TRY(load(z, FORMAT, 0));
    if (has_format(z, "csr") || has_format(z, "csc") || has_format(z, "bsr"))
        return parse_compressed(z, has_format(z, "csc"), has_format(z, "bsr"));
    if (has_format(z, "coo"))
        return parse_coo(z);
    if (has_format(z, "dia"))
        return parse_diagonals(z);
    return FAIL_HERE(z->in, "the sparse matrix's format is not csr, csc, bsr, coo or dia");
}

spica_status parse_npz(const struct lines *in, struct bytes file, struct entries *list)
{
    struct archive z = {in, list, .members = 0};
    const spica_status status = parse_archive(&z, file);
    for (enum name name = 0; name < NAMES; name++)
        free(z.block[name]);
    return status;
}
