/* Passes Python's buffers to Spica without copying. They are held until call_end(). Spica sees only
 * pointers, so every length is checked here. A failure raises an exception and fails the call, and
 * the results must then not be used. */
#ifndef SPICA_BINDINGS_PYTHON_ARRAYS_H
#define SPICA_BINDINGS_PYTHON_ARRAYS_H

#include "call.h"

enum item { REAL, INT32, INT64, INDEX /* INT32 or INT64 */ };
enum { ANY_COUNT = -1 };

struct array {
    void *data;
    int64_t count;
    int bits;
};

/* Borrows the contiguous column-major buffer of `object`, which must have `count` items of the
 * given type, or any number for ANY_COUNT. For WRITING it must be writable. A call may borrow at
 * most MOST_BUFFERS buffers, all before call_begin(). */
struct array borrow(struct call *call, PyObject *object, enum item item, int64_t count,
                    enum access access);

/* Describes the matrix in the tuple (n, layout, triangle, rows, columns, values), whose indices
 * count from 0. It borrows three buffers. */
spica_matrix borrow_matrix(struct call *call, PyObject *tuple);

#endif
