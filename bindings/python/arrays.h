/* Python's buffers as Spica's arrays, held until the call ends. Spica sees only pointers, so every
 * length is checked here. After a failure the results must not be used. */
#ifndef SPICA_BINDINGS_PYTHON_ARRAYS_H
#define SPICA_BINDINGS_PYTHON_ARRAYS_H

#include "call.h"

enum item { REAL, INT32, INT64, INDEX /* either of the two */ };
enum { ANY_COUNT = -1 };

struct array {
    void *data;
    int64_t count;
    int bits;
};

/* A column-major buffer of `count` such items. */
struct array borrow(struct call *call, PyObject *object, enum item item, int64_t count,
                    enum access access);

/* From the tuple (n, layout, triangle, rows, columns, values). */
spica_matrix borrow_matrix(struct call *call, PyObject *tuple);

#endif
