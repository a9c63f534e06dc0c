/* Spica solves A x = b for large sparse real symmetric A.
 *
 * spica_solve_system() does it in one call. To reuse work: spica_analyse() once for a pattern,
 * spica_factorize() once for each set of values, spica_solve() for each right-hand side.
 * The caller's arrays are never written, and are not needed once a call returns. */
#ifndef SPICA_SPICA_H
#define SPICA_SPICA_H

#include <stddef.h>
#include <stdint.h>

/* The version of this header; spica_version() gives the library's. */
#define SPICA_VERSION_MAJOR 0
#define SPICA_VERSION_MINOR 1

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define SPICA_API __attribute__((visibility("default")))
#else
#define SPICA_API
#endif

/* ---- Status ---------------------------------------------------------------------------------- */

/* Errors are negative, and leave every object usable. Warnings are positive: the call did its
 * work. Later releases may add values of either sign. */
typedef enum spica_status {
    SPICA_OK = 0,
    SPICA_WARNING_SINGULAR = 1,     /* A has zero pivots; a solve gave one of many solutions */
    SPICA_WARNING_PERTURBED = 2,    /* static pivoting changed pivots: the inertia is unsure */
    SPICA_ERROR_ARGUMENT = -1,      /* a null pointer, a bad size, an unknown name or value */
    SPICA_ERROR_INPUT = -2,         /* an index out of range, a value that is not finite */
    SPICA_ERROR_PATTERN = -3,       /* an entry that the analysed matrix did not have */
    SPICA_ERROR_STATE = -4,         /* the factor holds no factorization that serves the call */
    SPICA_ERROR_MEMORY = -5,        /* too little memory */
    SPICA_ERROR_RESOURCE = -6,      /* a runtime, a library or a disk failed */
    SPICA_ERROR_CANCELLED = -7,     /* the progress callback asked to stop */
    SPICA_ERROR_NOT_DEFINITE = -8,  /* Cholesky met a pivot that is not positive */
    SPICA_ERROR_OVERFLOW = -9,      /* finite input gave a result that is not finite */
    SPICA_ERROR_ACCURACY = -10,     /* x is written, but its backward error is large */
    SPICA_ERROR_INCONSISTENT = -11, /* A is singular, and b is not in its range */
} spica_status;

/* A fixed lower-case word for a status, such as "ok" or "not_definite". */
SPICA_API const char *spica_status_name(spica_status status);

/* The cause of this thread's latest error or warning. Valid until its next call into Spica. */
SPICA_API const char *spica_message(void);

/* The library's version, as "major.minor.patch". */
SPICA_API const char *spica_version(void);

/* ---- The matrix ------------------------------------------------------------------------------ */

typedef enum spica_layout {
    SPICA_CSC = 0,      /* `columns` holds n + 1 offsets into `rows` and `values` */
    SPICA_CSR = 1,      /* `rows` holds n + 1 offsets into `columns` and `values` */
    SPICA_TRIPLETS = 2, /* `rows`, `columns` and `values` each hold `entries` items */
} spica_layout;

typedef enum spica_triangle {
    SPICA_LOWER = 0,  /* row >= column; any other entry is an error */
    SPICA_UPPER = 1,  /* row <= column; any other entry is an error */
    SPICA_BOTH = 2,   /* the whole matrix; its triangles must agree to rounding level */
    SPICA_EITHER = 3, /* an entry (i, j) of either triangle also stands for (j, i) */
} spica_triangle;

/* A view of the caller's arrays. Entries may be unsorted, duplicates are summed, and diagonal
 * entries may be missing. Fields left at zero mean lower compressed columns of int32_t, from 0. */
typedef struct spica_matrix {
    int64_t n;            /* the order, at most 2^31 - 2 */
    int64_t entries;      /* read for triplets only */
    const void *rows;     /* see spica_layout */
    const void *columns;  /* see spica_layout */
    const double *values; /* optional in spica_analyse(), which orders better with them */
    spica_layout layout;
    spica_triangle triangle;
    int base;        /* the first index and the first offset: 0 or 1 */
    int index_bits;  /* 32 or 64; 0 means 32 */
    int offset_bits; /* 32 or 64; 0 means the same as the indices */
    int reserved[5]; /* for later releases; must be zero */
} spica_matrix;

/* ---- Options --------------------------------------------------------------------------------- */

/* Wherever options are taken, null means the defaults. Calls copy what they need from them. */
typedef struct spica_options spica_options;

SPICA_API spica_status spica_options_create(spica_options **options);
SPICA_API void spica_options_free(spica_options *options);

/* Sets an option from text, as on the command line: ("ordering", "amd"), ("tile", "256"). */
SPICA_API spica_status spica_options_set(spica_options *options, const char *name,
                                         const char *value);
SPICA_API spica_status spica_options_set_number(spica_options *options, const char *name,
                                                double value);

/* Writes an option's value as text that spica_options_set() accepts. */
SPICA_API spica_status spica_options_get(const spica_options *options, const char *name, char *text,
                                         size_t size);

/* Gives the elimination order in place of the option `ordering`: order[k] is the k-th variable,
 * counted from the matrix's base. Spica keeps its fill but regroups its columns into supernodes;
 * spica_factor_order() gives the outcome. Null withdraws it. */
SPICA_API spica_status spica_options_set_order(spica_options *options, int64_t n,
                                               const int32_t *order);

/* Called now and then on the calling thread. `phase` is "analyse", "factor" or "solve", and
 * `done` runs from 0 to 1. It returns nonzero to cancel, and must not call Spica. */
typedef int (*spica_progress)(void *context, const char *phase, double done);

SPICA_API spica_status spica_options_set_progress(spica_options *options, spica_progress progress,
                                                  void *context);

/* ---- Analysis -------------------------------------------------------------------------------- */

/* The ordering and the plan for one pattern. It never changes, so threads may share it. */
typedef struct spica_analysis spica_analysis;

SPICA_API spica_status spica_analyse(const spica_matrix *a, const spica_options *options,
                                     spica_analysis **analysis);

/* May be called while factors still use the analysis. Like every `free`, it accepts null. */
SPICA_API void spica_analysis_free(spica_analysis *analysis);

/* ---- Factorization --------------------------------------------------------------------------- */

typedef struct spica_factor spica_factor;

/* Makes an empty factor. It reads the options of the factor and solve phases and the progress
 * callback; with null options, it takes those that the analysis was made with. */
SPICA_API spica_status spica_factor_create(const spica_analysis *analysis,
                                           const spica_options *options, spica_factor **factor);
SPICA_API void spica_factor_free(spica_factor *factor);

/* Changes one of a factor's options for later calls. Those that shape the analysis are refused. */
SPICA_API spica_status spica_factor_set_option(spica_factor *factor, const char *name,
                                               const char *value);
SPICA_API spica_status spica_factor_set_number(spica_factor *factor, const char *name,
                                               double value);
SPICA_API spica_status spica_factor_get_option(const spica_factor *factor, const char *name,
                                               char *text, size_t size);
SPICA_API spica_status spica_factor_set_progress(spica_factor *factor, spica_progress progress,
                                                 void *context);

/* Gives n positive factors S in place of the option `scaling`: later factorizations work on S A S.
 * Null withdraws them. */
SPICA_API spica_status spica_factor_set_scaling(spica_factor *factor, const double *scale);

/* Factors `a`, whose entries must all lie in the analysed pattern. Call it again for new values:
 * memory is reused. After an error the factor is empty until a call succeeds. */
SPICA_API spica_status spica_factorize(spica_factor *factor, const spica_matrix *a);

/* After SPICA_ERROR_NOT_DEFINITE, the column whose pivot was not positive, counted from the
 * matrix's base. At any other time the status is SPICA_ERROR_STATE. */
SPICA_API spica_status spica_factor_failed_column(const spica_factor *factor, int64_t *column);

/* det A = sign * exp(log_magnitude). Either output may be null. */
SPICA_API spica_status spica_factor_determinant(const spica_factor *factor, int *sign,
                                                double *log_magnitude);

/* Writes the n variables in the order they were eliminated, counted from the matrix's base. */
SPICA_API spica_status spica_factor_order(const spica_factor *factor, int32_t *order);

/* Writes D, of the scaled matrix and in that order: its n diagonal entries, and the n entries below
 * them, which are nonzero exactly in the first column of each 2x2 pivot. For Cholesky, D = I. */
SPICA_API spica_status spica_factor_pivots(const spica_factor *factor, double *diagonal,
                                           double *below);

/* Writes the n factors S that the matrix was scaled by. */
SPICA_API spica_status spica_factor_scaling(const spica_factor *factor, double *scale);

/* A task of a factorization. Owned by the library; later releases may add fields at the end. */
typedef struct spica_task {
    const char *type;     /* "update", "subtree", ...; later releases may add types */
    int32_t node;         /* of the assembly tree, in postorder; for a subtree, its last */
    int32_t priority;     /* by the critical path from this task to the end */
    int32_t top_priority; /* of its call into Spica; the least is 0 */
    double flops;

    /* Only in a profile. */
    const char *device; /* "cpu", "cuda" or "opencl" */
    int32_t worker;
    double start, end; /* seconds since the first task was submitted */
} spica_task;

/* After a factorization with profile=on: its task number `index` in the order of submission, or
 * null past the last. Valid until the next factorization. */
SPICA_API const spica_task *spica_factor_task(const spica_factor *factor, int64_t index);

/* ---- Solving --------------------------------------------------------------------------------- */

/* Solves A X = B, with refinement. B and X are column-major, n by `count`; x may equal b if ldx
 * equals ldb. Several threads may solve with one factor at the same time. */
SPICA_API spica_status spica_solve(const spica_factor *factor, int64_t count, const double *b,
                                   int64_t ldb, double *x, int64_t ldx);

/* The factorization is A = F D F^T, where F = S^-1 P^T L. The inverse of a zero pivot is 0. */
typedef enum spica_part {
    SPICA_FORWARD = 0,  /* X = F^-1 B; the rows of X are in elimination order */
    SPICA_DIAGONAL = 1, /* X = D^-1 B; both are in elimination order */
    SPICA_BACKWARD = 2, /* X = F^-T B; the rows of B are in elimination order */
} spica_part;

/* Applies one part of the inverse, without refinement. */
SPICA_API spica_status spica_solve_part(const spica_factor *factor, spica_part part, int64_t count,
                                        const double *b, int64_t ldb, double *x, int64_t ldx);

/* Analyses, factors and solves A X = B. B and X are n by `count`, with leading dimension n. */
SPICA_API spica_status spica_solve_system(const spica_matrix *a, const spica_options *options,
                                          int64_t count, const double *b, double *x);

/* Waits for running calls, frees what Spica holds on devices, and ends its threads and the StarPU
 * that it has started, if any. Objects stay valid, and a later call starts it again. Call this
 * before the application starts StarPU itself. */
SPICA_API void spica_stop_workers(void);

/* Times each type of task on the CPU and on the devices that the options ask for, which takes up to
 * a minute, and stores the models that schedulers place tasks by. The option `tile` limits the size
 * of its problems. Progress has the phase "calibrate". It ends as spica_stop_workers() does. */
SPICA_API spica_status spica_calibrate(const spica_options *options);

/* ---- More from a factor ---------------------------------------------------------------------- */

/* An estimate of |A| |A^-1| in the 1-norm, from a few solves. It is seldom a factor 3 too low, and
 * infinite if A is singular. */
SPICA_API spica_status spica_factor_condition(const spica_factor *factor, double *estimate);

/* For a Cholesky factor: writes the n diagonal entries of A^-1. */
SPICA_API spica_status spica_factor_inverse_diagonal(const spica_factor *factor, double *diagonal);

/* For a Cholesky factor: writes the entry of A^-1 at each of the view's entries, in their order.
 * They must lie in the analysed pattern or on the diagonal. The view's values are not read. */
SPICA_API spica_status spica_factor_inverse_entries(const spica_factor *factor,
                                                    const spica_matrix *where, double *values);

/* P S A S P^T = L D L^T, where S is from spica_factor_scaling(). For Cholesky, D = I. */
typedef enum spica_piece {
    SPICA_PIECE_L = 0, /* with its diagonal, and the zeros that its supernodes store */
    SPICA_PIECE_D = 1, /* both triangles */
    SPICA_PIECE_P = 2,
} spica_piece;

/* Writes a piece in compressed columns with ascending rows, counted from the matrix's base. With
 * null `rows` and `values` it writes only the n + 1 offsets, which say how much room those need. */
SPICA_API spica_status spica_factor_export(const spica_factor *factor, spica_piece piece,
                                           int64_t *offsets, int32_t *rows, double *values);

/* ---- Schur complements ----------------------------------------------------------------------- */

/* Names m distinct variables, counted from the matrix's base, that the analysis keeps back. With
 * them as block 2, its factors hold a factorization of A11, whose inertia and determinant they
 * report, and C = A22 - A21 A11^-1 A12. The three calls below then take the place of spica_solve().
 * Null withdraws them. */
SPICA_API spica_status spica_options_set_schur(spica_options *options, int64_t m,
                                               const int32_t *variables);

/* Writes both triangles of C, m by m, with the variables in the order they were named. */
SPICA_API spica_status spica_schur_complement(const spica_factor *factor, double *c, int64_t ldc);

/* G = B2 - A21 A11^-1 B1, so that C X2 = G. B is n by `count`, and G is m by `count`. */
SPICA_API spica_status spica_schur_condense(const spica_factor *factor, int64_t count,
                                            const double *b, int64_t ldb, double *g, int64_t ldg);

/* Given X2 in `y`, m by `count`, writes all of X, with X1 = A11^-1 (B1 - A12 X2). x may equal b if
 * ldx equals ldb. */
SPICA_API spica_status spica_schur_expand(const spica_factor *factor, int64_t count,
                                          const double *b, int64_t ldb, const double *y,
                                          int64_t ldy, double *x, int64_t ldx);

/* ---- Statistics ------------------------------------------------------------------------------ */

/* Each statistic is read by name, as text or, unless it is a word, as a number. A factor also
 * answers for its analysis. Those of a solve describe the latest spica_solve() to finish. */
SPICA_API spica_status spica_analysis_statistic(const spica_analysis *analysis, const char *name,
                                                double *value);
SPICA_API spica_status spica_analysis_statistic_text(const spica_analysis *analysis,
                                                     const char *name, char *text, size_t size);
SPICA_API spica_status spica_factor_statistic(const spica_factor *factor, const char *name,
                                              double *value);
SPICA_API spica_status spica_factor_statistic_text(const spica_factor *factor, const char *name,
                                                   char *text, size_t size);

/* Facts about this build and this machine. */
SPICA_API spica_status spica_system_statistic(const char *name, double *value);
SPICA_API spica_status spica_system_statistic_text(const char *name, char *text, size_t size);

/* A hash of the bits of `count` doubles, as 16 hexadecimal digits. For the columns of X end to end
 * it is the command's solution_digest; the statistic factor_digest does the same for a factor. */
SPICA_API spica_status spica_digest(int64_t count, const double *values, char *text, size_t size);

/* A buffer of this size holds the text of any option or statistic. */
#define SPICA_TEXT_SIZE 1024

/* ---- The names of options and statistics ----------------------------------------------------- */

/* The earliest phase that reads an option or yields a statistic. */
typedef enum spica_scope {
    SPICA_SCOPE_SYSTEM = 0,
    SPICA_SCOPE_ANALYSIS = 1,
    SPICA_SCOPE_FACTOR = 2,
    SPICA_SCOPE_SOLVE = 3,
} spica_scope;

/* Owned by the library; later releases may add fields at the end. */
typedef struct spica_description {
    const char *name;
    const char *values;  /* option: what it accepts; statistic: "integer", "real" or "text" */
    const char *initial; /* option: its default; statistic: null */
    const char *help;
    spica_scope scope;
} spica_description;

/* The option or statistic number `index`, from 0, or null past the last. */
SPICA_API const spica_description *spica_describe_option(int index);
SPICA_API const spica_description *spica_describe_statistic(int index);

#ifdef __cplusplus
}
#endif

#endif
