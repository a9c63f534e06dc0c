/* One call from Python into Spica: its arrays, its turn on the factor, the GIL and its status. */
#ifndef SPICA_BINDINGS_PYTHON_CALL_H
#define SPICA_BINDINGS_PYTHON_CALL_H

#include <Python.h>

#include <spica/spica.h>
#include <stdbool.h>

/* What Python holds of a factor, in a capsule. The GIL guards the fields. */
struct handle {
    spica_factor *factor; /* null once closed */
    int64_t n, m;         /* the orders of A and of the Schur complement */
    int readers;
    bool writer;
    bool queued;         /* a call is next in line, and others wait behind it */
    pid_t process;       /* whose threads those three describe */
    struct handle *next; /* among those left to free when a call ends */
};

enum access { READING, WRITING, CLOSING };
enum { MOST_BUFFERS = 5 };

/* Starts as zeros. Once it has failed, later steps do nothing, and call_end() reports it. */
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
    double next_check;     /* when to look for signals */
    struct handle *garbage;
};

/* A capsule that owns `factor`. On failure the factor is freed. */
PyObject *handle_create(spica_factor *factor, int64_t n, int64_t m);

/* An "O&" converter from the pair (capsule, progress) to a call. */
int call_on(PyObject *pair, void *to);

/* Fails the call with the exception that stands for `status`. */
void call_refuse(struct call *call, spica_status status, const char *message);

/* Waits for the call's turn and releases the GIL. False if the call has failed. */
bool call_begin(struct call *call, enum access access);

/* Undoes all of the above, and raises or warns as the status asks. False if it has raised. */
bool call_end(struct call *call);

/* The spica_progress of every call: it runs signal handlers and the caller's callback. */
int call_progress(void *context, const char *phase, double done);

#endif
