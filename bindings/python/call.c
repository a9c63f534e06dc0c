/* Runs a call into Spica with the GIL released. Each factor has a readers-writer lock, made of
 * plain fields that the GIL guards. */
#include "call.h"

#include <string.h>
#include <time.h>
#include <unistd.h>

static const char CAPSULE[] = "spica.factor";
static const double SIGNAL_PERIOD = 0.05;

/* The call that this thread is in. Python code can run inside it, through call_progress(). */
static _Thread_local struct call *current;

static bool in_use(const struct handle *handle)
{
    return handle->readers > 0 || handle->writer || handle->queued;
}

/* Frees a list of handles and their factors. */
static void free_handles(struct handle *handle)
{
    while (handle) {
        struct handle *next = handle->next;
        if (!in_use(handle)) /* a factor that was in use at fork() is not safe to free */
            spica_factor_free(handle->factor);
        PyMem_Free(handle);
        handle = next;
    }
}

/* The capsule's destructor. Python's garbage collector can run it inside a progress callback, which
 * must not call Spica, so during a call the factor is left for call_end() to free. */
static void drop_capsule(PyObject *capsule)
{
    struct handle *handle = PyCapsule_GetPointer(capsule, CAPSULE);
    if (current) {
        handle->next = current->garbage;
        current->garbage = handle;
    } else {
        free_handles(handle);
    }
}

PyObject *handle_create(spica_factor *factor, int64_t n, int64_t m)
{
    struct handle *handle = PyMem_Malloc(sizeof *handle);
    if (!handle) {
        spica_factor_free(factor);
        return PyErr_NoMemory();
    }
    *handle = (struct handle){.factor = factor, .n = n, .m = m};
    PyObject *capsule = PyCapsule_New(handle, CAPSULE, drop_capsule);
    if (!capsule)
        free_handles(handle);
    return capsule;
}

int call_on(PyObject *pair, void *to)
{
    struct call *call = to;
    PyObject *capsule;
    if (!PyArg_ParseTuple(pair, "OO", &capsule, &call->progress))
        return 0;
    call->handle = PyCapsule_GetPointer(capsule, CAPSULE);
    return call->handle != NULL;
}

/* Raises the exception or issues the warning for `status`, through spica._errors.report(). */
static void report(struct call *call, spica_status status, const char *message)
{
    /* A message may have been cut within a character. */
    PyObject *text = PyUnicode_DecodeUTF8(message, (Py_ssize_t)strlen(message), "replace");
    PyObject *errors = text ? PyImport_ImportModule("spica._errors") : NULL;
    PyObject *result = errors ? PyObject_CallMethod(errors, "report", "isOL", (int)status,
                                                    spica_status_name(status), text,
                                                    (long long)call->failed_column)
                              : NULL;
    call->raised = !result;
    Py_XDECREF(result);
    Py_XDECREF(errors);
    Py_XDECREF(text);
}

void call_refuse(struct call *call, spica_status status, const char *message)
{
    if (!call->raised)
        report(call, status, message);
}

/* Sleeps briefly without the GIL, and then runs signal handlers. Polling in this way leaves no
 * mutex for fork() to copy while it is held, and lets Ctrl-C interrupt the wait. */
static void nap(struct call *call)
{
    PyThreadState *thread = PyEval_SaveThread();
    nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
    PyEval_RestoreThread(thread);
    call->raised = PyErr_CheckSignals() < 0;
}

/* Takes the factor's lock: shared for READING, and otherwise exclusive. One waiting call sets
 * `queued`, which holds back all others, so that new readers cannot overtake a writer that has set
 * it. Fails the call if a signal handler raises, if the factor is closed (unless CLOSING), or if it
 * was in use at fork(). */
static void take_turn(struct call *call, struct handle *handle)
{
    const pid_t process = getpid();
    if (in_use(handle) && handle->process != process) {
        call_refuse(call, SPICA_ERROR_STATE, "another thread was using the factor at fork()");
        return;
    }
    handle->process = process;
    while (!call->raised && handle->queued)
        nap(call);
    if (call->raised)
        return;
    handle->queued = true;
    while (!call->raised && (handle->writer || (call->access != READING && handle->readers > 0)))
        nap(call);
    handle->queued = false;
    if (call->raised)
        return;
    if (!handle->factor && call->access != CLOSING)
        call_refuse(call, SPICA_ERROR_STATE, "the factor is closed");
    else if (call->access == READING)
        handle->readers++;
    else
        handle->writer = true;
}

bool call_begin(struct call *call, enum access access)
{
    if (current)
        call_refuse(call, SPICA_ERROR_STATE,
                    "Spica cannot be called from its progress callback or from a signal handler "
                    "that interrupts it");
    if (call->raised || call->status < 0)
        return false;
    call->access = access;
    current = call;
    if (call->handle)
        take_turn(call, call->handle);
    if (!call->raised)
        call->thread = PyEval_SaveThread();
    return !call->raised;
}

bool call_end(struct call *call)
{
    if (call->thread) {
        PyEval_RestoreThread(call->thread);
        if (call->handle && call->access != READING)
            call->handle->writer = false;
        else if (call->handle)
            call->handle->readers--;
    }
    if (current == call)
        current = NULL;
    if (!call->raised && call->status != SPICA_OK)
        report(call, call->status, spica_message());
    while (call->borrowed > 0)
        PyBuffer_Release(&call->buffers[--call->borrowed]);
    free_handles(call->garbage);
    return !call->raised;
}

/* Whether to take the GIL now to run signal handlers. Only the main thread runs them, and since
 * taking the GIL can mean a wait, it does so at most once every SIGNAL_PERIOD seconds. */
static bool signals_are_due(struct call *call)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    const double now = (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
    if (now < call->next_check)
        return false;
    const bool first = call->next_check == 0;
    call->next_check = now + SIGNAL_PERIOD;
    return !first && gettid() == getpid();
}

int call_progress(void *context, const char *phase, double done)
{
    (void)context;
    struct call *call = current;
    const bool has_callback = call->progress && call->progress != Py_None;
    if (call->raised || !(has_callback || signals_are_due(call)))
        return call->raised;
    PyEval_RestoreThread(call->thread);
    call->raised = PyErr_CheckSignals() < 0;
    if (has_callback && !call->raised) {
        PyObject *result = PyObject_CallFunction(call->progress, "sd", phase, done);
        call->raised = !result;
        Py_XDECREF(result);
    }
    call->thread = PyEval_SaveThread();
    return call->raised;
}
