/* The extension module spica._native, which wraps Spica's C API for Python buffers.
 * spica/_native.pyi gives the signatures, and call.h the steps of each call. */
#include "arrays.h"

/* Begins the definition of a function that Python calls with the tuple `args`. */
#define FUNCTION(name) static PyObject *name(PyObject *Py_UNUSED(module), PyObject *args)

static PyObject *finish(struct call *call)
{
    return call_end(call) ? Py_NewRef(Py_None) : NULL;
}

static const double *input(struct call *call, PyObject *object, int64_t count)
{
    return borrow(call, object, REAL, count, READING).data;
}

static double *output(struct call *call, PyObject *object, int64_t count)
{
    return borrow(call, object, REAL, count, WRITING).data;
}

/* ---- Phases ---------------------------------------------------------------------------------- */

static void set_options(struct call *call, spica_options *options, PyObject *pairs)
{
    for (Py_ssize_t i = 0; i < PyList_Size(pairs) && call->status >= 0 && !call->raised; i++) {
        const char *name, *value;
        call->raised = !PyArg_ParseTuple(PyList_GetItem(pairs, i), "ss", &name, &value);
        if (!call->raised)
            call->status = spica_options_set(options, name, value);
    }
}

/* Borrows an array of variable indices. None gives an empty array. */
static struct array variables(struct call *call, PyObject *object)
{
    return object == Py_None ? (struct array){0} : borrow(call, object, INT32, ANY_COUNT, READING);
}

/* Analyses A and creates a factor for it, without factorizing. */
static spica_status create_factor(const spica_matrix *a, spica_options *options, struct array order,
                                  struct array schur, spica_factor **factor)
{
    spica_analysis *analysis = NULL;
    spica_status status = spica_options_set_progress(options, call_progress, NULL);
    if (status >= 0)
        status = spica_options_set_order(options, order.count, order.data);
    if (status >= 0)
        status = spica_options_set_schur(options, schur.count, schur.data);
    if (status >= 0)
        status = spica_analyse(a, options, &analysis);
    if (status >= 0)
        status = spica_factor_create(analysis, NULL, factor);
    spica_analysis_free(analysis);
    return status;
}

FUNCTION(analyse)
{
    struct call call = {0};
    PyObject *matrix, *pairs, *order_object, *schur_object;
    if (!PyArg_ParseTuple(args, "OO!OOO", &matrix, &PyList_Type, &pairs, &order_object,
                          &schur_object, &call.progress))
        return NULL;
    const spica_matrix a = borrow_matrix(&call, matrix);
    const struct array order = variables(&call, order_object);
    const struct array schur = variables(&call, schur_object);
    spica_options *options = NULL;
    spica_factor *factor = NULL;
    call.status = spica_options_create(&options);
    set_options(&call, options, pairs);
    if (call_begin(&call, READING))
        call.status = create_factor(&a, options, order, schur, &factor);
    spica_options_free(options);
    if (call_end(&call))
        return handle_create(factor, a.n, schur.count);
    spica_factor_free(factor);
    return NULL;
}

FUNCTION(factorize)
{
    struct call call = {0};
    PyObject *matrix;
    if (!PyArg_ParseTuple(args, "O&O", call_on, &call, &matrix))
        return NULL;
    const spica_matrix a = borrow_matrix(&call, matrix);
    if (call_begin(&call, WRITING))
        call.status = spica_factorize(call.handle->factor, &a);
    if (call.status == SPICA_ERROR_NOT_DEFINITE)
        spica_factor_failed_column(call.handle->factor, &call.failed_column);
    return finish(&call);
}

/* Values of solve()'s `part` that select spica_solve() and spica_apply_inverse(). Any other is
 * passed to spica_solve_part(). */
enum { WHOLE_SOLVE = -1, APPLY_INVERSE = -2 };

FUNCTION(solve)
{
    struct call call = {0};
    int part, count;
    PyObject *b_object, *x_object;
    if (!PyArg_ParseTuple(args, "O&iiOO", call_on, &call, &part, &count, &b_object, &x_object))
        return NULL;
    const int64_t n = call.handle->n;
    const double *b = input(&call, b_object, n * count);
    double *x = output(&call, x_object, n * count);
    if (call_begin(&call, READING)) {
        const spica_factor *factor = call.handle->factor;
        call.status = part == WHOLE_SOLVE     ? spica_solve(factor, count, b, n, x, n)
                      : part == APPLY_INVERSE ? spica_apply_inverse(factor, count, b, n, x, n)
                                              : spica_solve_part(factor, part, count, b, n, x, n);
    }
    return finish(&call);
}

FUNCTION(close_factor)
{
    struct call call = {0};
    if (!PyArg_ParseTuple(args, "O&", call_on, &call))
        return NULL;
    if (call_begin(&call, CLOSING)) {
        spica_factor_free(call.handle->factor);
        call.handle->factor = NULL;
    }
    return finish(&call);
}

/* ---- Options and statistics ------------------------------------------------------------------ */

FUNCTION(set_option)
{
    struct call call = {0};
    const char *name, *value;
    if (!PyArg_ParseTuple(args, "O&ss", call_on, &call, &name, &value))
        return NULL;
    if (call_begin(&call, WRITING))
        call.status = spica_factor_set_option(call.handle->factor, name, value);
    return finish(&call);
}

FUNCTION(statistic)
{
    struct call call = {0};
    const char *name;
    char text[SPICA_TEXT_SIZE] = "";
    if (!PyArg_ParseTuple(args, "s|O&", &name, call_on, &call))
        return NULL;
    if (call_begin(&call, READING))
        call.status =
            call.handle ? spica_factor_statistic_text(call.handle->factor, name, text, sizeof text)
                        : spica_system_statistic_text(name, text, sizeof text);
    return call_end(&call) ? PyUnicode_FromString(text) : NULL;
}

FUNCTION(describe_statistic)
{
    int index;
    if (!PyArg_ParseTuple(args, "i", &index))
        return NULL;
    const spica_description *found = spica_describe_statistic(index);
    return found ? Py_BuildValue("ssi", found->name, found->values, (int)found->scope)
                 : Py_NewRef(Py_None);
}

/* Reads the three counts under one lock, so that they come from the same factorization. */
FUNCTION(inertia)
{
    struct call call = {0};
    static const char *const names[] = {"positive", "negative", "zero"};
    double counts[3] = {0};
    if (!PyArg_ParseTuple(args, "O&", call_on, &call))
        return NULL;
    if (call_begin(&call, READING))
        for (int i = 0; i < 3 && call.status >= 0; i++)
            call.status = spica_factor_statistic(call.handle->factor, names[i], &counts[i]);
    return call_end(&call) ? Py_BuildValue("iii", (int)counts[0], (int)counts[1], (int)counts[2])
                           : NULL;
}

FUNCTION(determinant)
{
    struct call call = {0};
    int sign = 0;
    double logarithm = 0;
    if (!PyArg_ParseTuple(args, "O&", call_on, &call))
        return NULL;
    if (call_begin(&call, READING))
        call.status = spica_factor_determinant(call.handle->factor, &sign, &logarithm);
    return call_end(&call) ? Py_BuildValue("dd", (double)sign, logarithm) : NULL;
}

/* ---- More from a factor ---------------------------------------------------------------------- */

FUNCTION(condition)
{
    struct call call = {0};
    double estimate = 0;
    if (!PyArg_ParseTuple(args, "O&", call_on, &call))
        return NULL;
    if (call_begin(&call, READING))
        call.status = spica_factor_condition(call.handle->factor, &estimate);
    return call_end(&call) ? PyFloat_FromDouble(estimate) : NULL;
}

/* Returns the dimension of the null space, and writes a basis only if that equals `count`. Both
 * happen under one lock, since another thread may have refactorized since the caller chose
 * `count`. */
FUNCTION(null_space)
{
    struct call call = {0};
    int count;
    double zeros = 0;
    PyObject *object;
    if (!PyArg_ParseTuple(args, "O&iO", call_on, &call, &count, &object))
        return NULL;
    const int64_t n = call.handle->n;
    double *basis = output(&call, object, n * count);
    if (call_begin(&call, READING)) {
        call.status = spica_factor_statistic(call.handle->factor, "zero", &zeros);
        if (call.status >= 0 && zeros == count)
            call.status = spica_factor_null_space(call.handle->factor, count, basis, n);
    }
    return call_end(&call) ? PyLong_FromDouble(zeros) : NULL;
}

static PyObject *fill_vector(PyObject *args, spica_status (*fill)(const spica_factor *, double *))
{
    struct call call = {0};
    PyObject *object;
    if (!PyArg_ParseTuple(args, "O&O", call_on, &call, &object))
        return NULL;
    double *vector = output(&call, object, call.handle->n);
    if (call_begin(&call, READING))
        call.status = fill(call.handle->factor, vector);
    return finish(&call);
}

FUNCTION(scaling)
{
    return fill_vector(args, spica_factor_scaling);
}

FUNCTION(inverse_diagonal)
{
    return fill_vector(args, spica_factor_inverse_diagonal);
}

FUNCTION(inverse_entries)
{
    struct call call = {0};
    PyObject *matrix, *value_object;
    if (!PyArg_ParseTuple(args, "O&OO", call_on, &call, &matrix, &value_object))
        return NULL;
    const spica_matrix where = borrow_matrix(&call, matrix);
    double *values = output(&call, value_object, where.entries);
    if (call_begin(&call, READING))
        call.status = spica_factor_inverse_entries(call.handle->factor, &where, values);
    return finish(&call);
}

/* Writes the offsets of one piece of the factorization, and its rows and values only if they fit.
 * Both happen under one lock, since another thread may have refactorized since the caller sized the
 * arrays. */
FUNCTION(export_piece)
{
    struct call call = {0};
    int piece;
    PyObject *offset_object, *row_object, *value_object;
    if (!PyArg_ParseTuple(args, "O&iOOO", call_on, &call, &piece, &offset_object, &row_object,
                          &value_object))
        return NULL;
    const int64_t n = call.handle->n;
    int64_t *offsets = borrow(&call, offset_object, INT64, n + 1, WRITING).data;
    const struct array rows = borrow(&call, row_object, INT32, ANY_COUNT, WRITING);
    double *values = output(&call, value_object, rows.count);
    if (call_begin(&call, READING)) {
        const spica_factor *factor = call.handle->factor;
        call.status = spica_factor_export(factor, piece, offsets, NULL, NULL);
        if (call.status >= 0 && offsets[n] <= rows.count)
            call.status = spica_factor_export(factor, piece, offsets, rows.data, values);
    }
    return finish(&call);
}

/* ---- Schur complements ----------------------------------------------------------------------- */

FUNCTION(schur_complement)
{
    struct call call = {0};
    PyObject *c_object;
    if (!PyArg_ParseTuple(args, "O&O", call_on, &call, &c_object))
        return NULL;
    const int64_t m = call.handle->m;
    double *c = output(&call, c_object, m * m);
    if (call_begin(&call, READING))
        call.status = spica_schur_complement(call.handle->factor, c, m);
    return finish(&call);
}

FUNCTION(condense)
{
    struct call call = {0};
    int count;
    PyObject *b_object, *g_object;
    if (!PyArg_ParseTuple(args, "O&iOO", call_on, &call, &count, &b_object, &g_object))
        return NULL;
    const int64_t n = call.handle->n, m = call.handle->m;
    const double *b = input(&call, b_object, n * count);
    double *g = output(&call, g_object, m * count);
    if (call_begin(&call, READING))
        call.status = spica_schur_condense(call.handle->factor, count, b, n, g, m);
    return finish(&call);
}

FUNCTION(expand)
{
    struct call call = {0};
    int count;
    PyObject *b_object, *y_object, *x_object;
    if (!PyArg_ParseTuple(args, "O&iOOO", call_on, &call, &count, &b_object, &y_object, &x_object))
        return NULL;
    const int64_t n = call.handle->n, m = call.handle->m;
    const double *b = input(&call, b_object, n * count);
    const double *y = input(&call, y_object, m * count);
    double *x = output(&call, x_object, n * count);
    if (call_begin(&call, READING))
        call.status = spica_schur_expand(call.handle->factor, count, b, n, y, m, x, n);
    return finish(&call);
}

/* ---- The module ------------------------------------------------------------------------------ */

#define METHOD(name)                                                                               \
    {                                                                                              \
        .ml_name = #name, .ml_meth = (name), .ml_flags = METH_VARARGS                              \
    }

static PyMethodDef methods[] = {
    METHOD(analyse),
    METHOD(factorize),
    METHOD(solve),
    METHOD(close_factor),
    METHOD(set_option),
    METHOD(statistic),
    METHOD(describe_statistic),
    METHOD(inertia),
    METHOD(determinant),
    METHOD(condition),
    METHOD(null_space),
    METHOD(scaling),
    METHOD(inverse_diagonal),
    METHOD(inverse_entries),
    METHOD(export_piece),
    METHOD(schur_complement),
    METHOD(condense),
    METHOD(expand),
    {0},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "spica._native",
                                 .m_methods = methods};

PyMODINIT_FUNC PyInit__native(void);

PyMODINIT_FUNC PyInit__native(void)
{
    PyObject *module = PyModule_Create(&definition);
    if (module && PyModule_AddStringConstant(module, "version", spica_version()) < 0)
        Py_CLEAR(module);
    return module;
}
