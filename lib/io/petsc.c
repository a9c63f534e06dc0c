/* Parses PETSc's binary files, which are sequences of big-endian objects:
 *
 *     matrix   its class, rows, columns, entries; each row's length; column indices; values
 *     dense    its class, rows, columns, -1; the values, row after row
 *     vector   its class, length; values
 *
 * Index sets are skipped. A file does not say how wide its numbers are. The first class identifier
 * shows the width of the integers. The reals are taken as doubles if the objects then fill the file
 * exactly; other widths are tried only to explain a failure. */
#include "base/numbers.h"
#include "lib/io/binary.h"
#include "lib/io/formats.h"

#include <inttypes.h>

enum { MATRIX_CLASS = 1211216, VECTOR_CLASS = 1211214, INDEX_SET_CLASS = 1211218, DENSE = -1 };

struct widths {
    int integer, real;
};

struct object {
    int64_t class, rows, columns;
    bool is_dense;
    struct numbers lengths, indices, values;
};

/* The numbers of matrices and vectors in a file. */
struct census {
    int64_t matrices, vectors;
    struct object matrix, vector; /* the first of each */
};

static bool is_class(uint64_t number)
{
    return number == MATRIX_CLASS || number == VECTOR_CLASS || number == INDEX_SET_CLASS;
}

/* The width of the integers, or 0 if the file is not PETSc's. */
static int integer_width(struct bytes start)
{
    for (int width = 4; width <= 8; width += 4)
        if (start.size >= width && is_class(unsigned_at(start.at, width, true)))
            return width;
    return 0;
}

bool is_petsc(struct text start)
{
    return integer_width((struct bytes){(const uint8_t *)start.at, start.end - start.at}) > 0;
}

/* Takes the next object. False if the rest of the file does not start with a complete one. */
static bool take_object(struct bytes *file, struct widths widths, struct object *object)
{
    const struct number_type integer = {'i', widths.integer, true}, real = {'f', widths.real, true};
    struct numbers head;
    if (!take_numbers(file, 2, integer, &head))
        return false;
    *object = (struct object){whole_at(&head, 0), whole_at(&head, 1), 1, .is_dense = true};
    if (object->class == VECTOR_CLASS || object->class == INDEX_SET_CLASS)
        return take_numbers(file, object->rows, object->class == VECTOR_CLASS ? real : integer,
                            &object->values);
    if (object->class != MATRIX_CLASS || !take_numbers(file, 2, integer, &head))
        return false;
    object->columns = whole_at(&head, 0);
    const int64_t entries = whole_at(&head, 1);
    object->is_dense = entries == DENSE;
    if (min64(object->rows, object->columns) < 0 ||
        max64(object->rows, object->columns) > MAX_ORDER)
        return false;
    if (object->is_dense)
        return take_numbers(file, object->rows * object->columns, real, &object->values);
    return take_numbers(file, object->rows, integer, &object->lengths) &&
           take_numbers(file, entries, integer, &object->indices) &&
           take_numbers(file, entries, real, &object->values);
}

/* Counts the file's objects. False unless, with these widths, they fill it exactly. */
static bool take_census(struct bytes file, struct widths widths, struct census *census)
{
    *census = (struct census){0};
    for (struct object object; file.size > 0;) {
        if (!take_object(&file, widths, &object))
            return false;
        if (object.class == MATRIX_CLASS && census->matrices++ == 0)
            census->matrix = object;
        if (object.class == VECTOR_CLASS && census->vectors++ == 0)
            census->vector = object;
    }
    return true;
}

static spica_status parse_matrix(const struct lines *in, const struct object *a,
                                 struct entries *list)
{
    TRY(entries_set_shape(list, in, (struct shape){a->rows, a->columns, a->values.count, false}));
    if (a->is_dense)
        return add_binary_array(list, in, &a->values, a->rows, 0, false);
    int64_t e = 0;
    for (int64_t i = 0; i < a->rows; i++) {
        const int64_t length = whole_at(&a->lengths, i);
        if (length < 0 || length > a->values.count - e)
            return FAIL_HERE(in, "row %" PRId64 " cannot have %" PRId64 " entries", i, length);
        for (const int64_t end = e + length; e < end; e++)
            TRY(add_binary_entry(list, in, i, whole_at(&a->indices, e), real_at(&a->values, e),
                                 false));
    }
    if (e < a->values.count)
        return FAIL_HERE(in, "the rows have %" PRId64 " of the %" PRId64 " entries", e,
                         a->values.count);
    return SPICA_OK;
}

/* Adds each vector of the file as one right-hand side. */
static spica_status parse_vectors(const struct lines *in, struct bytes file, struct widths widths,
                                  const struct census *census, struct entries *list)
{
    const int64_t n = census->vector.rows;
    TRY(entries_set_shape(list, in,
                          (struct shape){n, census->vectors, file.size / widths.real, false}));
    struct object object;
    for (int64_t j = 0; take_object(&file, widths, &object);) {
        if (object.class != VECTOR_CLASS)
            continue;
        if (object.rows != n)
            return FAIL_HERE(in, "vector %" PRId64 " has length %" PRId64 ", not %" PRId64, j,
                             object.rows, n);
        TRY(add_binary_array(list, in, &object.values, n, j++, true));
    }
    return SPICA_OK;
}

spica_status parse_petsc(const struct lines *in, struct bytes file, struct entries *list)
{
    const struct widths widths = {integer_width(file), sizeof(double)};
    struct census census;
    if (!take_census(file, widths, &census)) {
        if (take_census(file, (struct widths){widths.integer, 2 * sizeof(double)}, &census))
            return FAIL_HERE(in, "the numbers are complex or of quadruple precision, not real");
        const bool is_half = take_census(file, (struct widths){widths.integer, 4}, &census);
        return FAIL_HERE(in, "the PETSc file is cut short or %s",
                         is_half ? "in single precision" : "damaged");
    }
    if (!list->for_matrix && census.vectors > 0)
        return parse_vectors(in, file, widths, &census, list);
    if (census.matrices == 0)
        return FAIL_HERE(in, "the file holds no %s", list->for_matrix ? "matrix" : "vector");
    if (census.matrices > 1)
        entries_warn(list, in, 0, "the file holds several matrices, and the first is used");
    return parse_matrix(in, &census.matrix, list);
}
