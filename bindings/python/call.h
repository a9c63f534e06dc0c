/* The state of one call from Python into Spica: its borrowed buffers, its lock on the factor, the
 * GIL and its status. A function parses its arguments, borrows its arrays (arrays.h), calls Spica
 * if call_begin() returns true, and then calls call_end() in either case. */
#ifndef SPICA_BINDINGS_PYTHON_CALL_H
#define SPICA_BINDINGS_PYTHON_CALL_H

#include <Python.h>

#include <spica/spica.h>
#include <stdbool.h>

/* A factor with its readers-writer lock, which Python holds in a capsule. The GIL guards the
 * fields. */
struct handle {
    spica_factor *factor; /* null once closed */
    int64_t n, m;         /* the orders of A and of the Schur complement */
    int readers;
    bool writer;
    bool queued;         /* a call is waiting for the lock, and others wait behind it */
    pid_t process;       /* the process whose threads the three fields above describe */
    struct handle *next; /* in a call's `garbage` list */
};

enum access { READING, WRITING, CLOSING };
enum { MOST_BUFFERS = 5 };

/* A call starts as all zeros. It has failed once `raised` is set or `status` is negative. Later
 * steps then do nothing, and call_end() reports the failure. */
struct call {
    struct handle *handle; /* null if it uses no factor */
    PyObject *progress;    /* a callable, None or null */
    spica_status status;
    int64_t failed_column;
    bool raised; /* a Python exception is set */
    Py_buffer buffers[MOST_BUFFERS];
    int borrowed;
    enum access access;
    PyThreadState *thread; /* set while the GIL is released */
    double next_check;     /* when next to run signal handlers, in seconds */
    /* Handles that Python dropped during the call, which call_end() frees. */
    struct handle *garbage;
};

/* Returns a new capsule that owns `factor`; n and m are as in struct handle. On failure it frees
 * the factor, and returns null with an exception set. */
PyObject *handle_create(spica_factor *factor, int64_t n, int64_t m);

/* An "O&" converter for PyArg_ParseTuple(). From the pair (capsule, progress), it sets the handle
 * and the callback of the struct call at `to`. Returns 0 with an exception set if it cannot. */
int call_on(PyObject *pair, void *to);

/* Raises the exception for the error `status`, unless the call has raised one already. It needs the
 * GIL. */
void call_refuse(struct call *call, spica_status status, const char *message);

/* Locks the call's factor, if it has one, and releases the GIL until call_end(). Returns false,
 * with the GIL still held, if the call has failed, the factor cannot be used, or this thread is
 * already in a call. */
bool call_begin(struct call *call, enum access access);

/* Takes the GIL back, unlocks the factor, releases the buffers, and raises or warns according to
 * call->status. Returns false if an exception is set. */
bool call_end(struct call *call);

/* The spica_progress callback of every call. It takes the GIL to run signal handlers and the
 * caller's callback, and cancels the call if either raises. */
int call_progress(void *context, const char *phase, double done);

#endif
