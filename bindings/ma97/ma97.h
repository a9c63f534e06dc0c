/* The part of HSL_MA97's C interface that Ipopt loads. The structures have the layout that Ipopt
 * 3.11 and 3.14 are compiled with. A call that fails sets info->flag negative; MA97_FAILED comes
 * with its cause on standard error. See docs/ipopt.md. */
#ifndef SPICA_BINDINGS_MA97_MA97_H
#define SPICA_BINDINGS_MA97_MA97_H

struct ma97_control {
    int f_arrays; /* nonzero if indices count from 1 */
    int action;   /* nonzero if a singular matrix is a warning, not an error */
    int nemin;
    double multiplier;
    int ordering;
    int print_level; /* from 1 on, each factorization prints a line */
    int scaling;
    double small; /* Spica's zero_tolerance */
    double u;     /* Spica's threshold */
    int unit_diagnostics;
    int unit_error; /* negative to print no errors */
    int unit_warning;
    long factor_min;
    int solve_blas3;
    long solve_min;
    int solve_mf;
    double consist_tol;
    int ispare[5];
    double rspare[10];
};

/* Every call that takes this struct overwrites all of it. Counts that Spica does not keep are 0. */
struct ma97_info {
    int flag, flag68, flag77;
    int matrix_dup, matrix_rank, matrix_outrange, matrix_missing_diag;
    int maxdepth, maxfront, num_delay;
    long num_factor, num_flops;
    int num_neg, num_sup, num_two, ordering, stat;
    int ispare[5]; /* Ipopt 3.14 has a name for the first, but does not read it */
    double rspare[10];
};

/* The values of info->flag that Spica returns. Ipopt distinguishes no others. */
enum { MA97_OK = 0, MA97_FAILED = -1, MA97_WARNING_SINGULAR = 7, MA97_ERROR_SINGULAR = -7 };

enum { MA97_REAL_INDEFINITE = 4 };

enum {
    MA97_ORDER_AMD = 1,
    MA97_ORDER_METIS = 3,
    MA97_ORDER_AUTO = 5,
    MA97_ORDER_MATCHED_AMD = 7,
    MA97_ORDER_MATCHED_METIS = 8,
};

enum { MA97_SCALE_MC64 = 1, MA97_SCALE_MC77 = 2, MA97_SCALE_FROM_ORDER = 3, MA97_SCALE_MC30 = 4 };

/* Fills `control` with the defaults. */
void ma97_default_control_d(struct ma97_control *control);

/* Copies the pattern of the lower triangle, in compressed columns, into a new handle *akeep, and
 * analyses it. `val` is optional: without it, an ordering that uses values is put off until the
 * first factorization. `order` must be null, and `check` is ignored.
 *
 * *akeep may be uninitialised. If it holds a handle that was last factorized through this same
 * `akeep`, that handle is freed. A failure creates no handle. */
void ma97_analyse_d(int check, int n, const int *ptr, const int *row, const double *val,
                    void **akeep, const struct ma97_control *control, struct ma97_info *info,
                    int *order);

/* Factorizes the matrix with the analysed pattern and the values `val`; `ptr` and `row` are not
 * read. `matrix_type` must be MA97_REAL_INDEFINITE. *fkeep must be null at first; later calls reuse
 * it, and ma97_finalise_d() frees it, even after a failure. `scale` is null or has n entries, which
 * are written if control->scaling > 0, and read otherwise. */
void ma97_factor_d(int matrix_type, const int *ptr, const int *row, const double *val, void **akeep,
                   void **fkeep, const struct ma97_control *control, struct ma97_info *info,
                   double *scale);

/* Calls ma97_factor_d() and then, unless that fails, ma97_solve_d(). */
void ma97_factor_solve_d(int matrix_type, const int *ptr, const int *row, const double *val,
                         int nrhs, double *x, int ldx, void **akeep, void **fkeep,
                         const struct ma97_control *control, struct ma97_info *info, double *scale);

/* Solves A X = B for the `nrhs` columns of x, which hold B on entry and X on return. `job` must be
 * 0, and the latest factorization must have succeeded. On success `info` describes that
 * factorization again. */
void ma97_solve_d(int job, int nrhs, double *x, int ldx, void **akeep, void **fkeep,
                  const struct ma97_control *control, struct ma97_info *info);

/* The first frees *akeep, and the second both handles. They accept null handles, and set what they
 * free to null. */
void ma97_free_akeep_d(void **akeep);
void ma97_finalise_d(void **akeep, void **fkeep);

#endif
