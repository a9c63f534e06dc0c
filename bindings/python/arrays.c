/* Gets arrays from Python objects through the buffer protocol, and checks their types and
 * lengths. */
#include "arrays.h"

#include <string.h>

static bool holds(const Py_buffer *buffer, enum item item)
{
    const char *format = buffer->format;
    if (!format || strlen(format) != 1)
        return false;
    if (item == REAL)
        return *format == 'd';
    return strchr("ilq", *format) && (item == INDEX || buffer->itemsize == (item == INT32 ? 4 : 8));
}

struct array borrow(struct call *call, PyObject *object, enum item item, int64_t count,
                    enum access access)
{
    Py_buffer *buffer = &call->buffers[call->borrowed];
    const int flags = PyBUF_F_CONTIGUOUS | PyBUF_FORMAT | (access == WRITING ? PyBUF_WRITABLE : 0);
    if (call->raised || PyObject_GetBuffer(object, buffer, flags) < 0) {
        call->raised = true;
        return (struct array){0};
    }
    call->borrowed++;
    if (!holds(buffer, item) || (count != ANY_COUNT && buffer->len != count * buffer->itemsize)) {
        call_refuse(call, SPICA_ERROR_ARGUMENT, "an array has the wrong type or length");
        return (struct array){0};
    }
    return (struct array){buffer->buf, buffer->len / buffer->itemsize, 8 * (int)buffer->itemsize};
}

/* Checks that there are n + 1 offsets, and that the last lies within the indices. Spica checks that
 * the offsets ascend, so the last bounds them all. */
static void check_offsets(struct call *call, int64_t n, struct array offsets, int64_t entries)
{
    if (call->raised)
        return;
    if (n < 0 || offsets.count - 1 != n) {
        call_refuse(call, SPICA_ERROR_INPUT, "the matrix's indptr does not have n + 1 items");
        return;
    }
    const int64_t last = offsets.bits == 64 ? ((const int64_t *)offsets.data)[n]
                                            : ((const int32_t *)offsets.data)[n];
    if (last < 0 || last > entries)
        call_refuse(call, SPICA_ERROR_INPUT, "the matrix's indptr points outside its indices");
}

spica_matrix borrow_matrix(struct call *call, PyObject *tuple)
{
    long long n;
    int layout, triangle;
    PyObject *row_object, *column_object, *value_object;
    if (call->raised || !PyArg_ParseTuple(tuple, "LiiOOO", &n, &layout, &triangle, &row_object,
                                          &column_object, &value_object)) {
        call->raised = true;
        return (spica_matrix){0};
    }
    const struct array rows = borrow(call, row_object, INDEX, ANY_COUNT, READING);
    const struct array columns = borrow(call, column_object, INDEX, ANY_COUNT, READING);
    const struct array values = borrow(call, value_object, REAL, ANY_COUNT, READING);
    const struct array indices = layout == SPICA_CSR ? columns : rows;
    const struct array other = layout == SPICA_CSR ? rows : columns;
    if (indices.count != values.count)
        call_refuse(call, SPICA_ERROR_INPUT, "the matrix's indices and data differ in length");
    if (layout != SPICA_TRIPLETS)
        check_offsets(call, n, other, indices.count);
    else if (other.count != indices.count || other.bits != indices.bits)
        call_refuse(call, SPICA_ERROR_INPUT, "the matrix's row and col differ in length or type");
    return (spica_matrix){.n = n,
                          .entries = values.count,
                          .rows = rows.data,
                          .columns = columns.data,
                          .values = values.data,
                          .layout = layout,
                          .triangle = triangle,
                          .index_bits = indices.bits,
                          .offset_bits = other.bits};
}
