/* Implements the seven HSL_MA97 functions that Ipopt loads, on Spica's public API. */
#include "options.h"
#include "symbolic.h"

#include <stdlib.h>

/* The object behind an `fkeep` handle. */
struct numeric {
    spica_factor *factor;
    uint64_t serial;       /* of the analysis that the factor was created for */
    struct ma97_info info; /* of the latest factorization */
};

void ma97_default_control_d(struct ma97_control *control)
{
    if (control)
        *control = (struct ma97_control){
            .action = 1, .ordering = MA97_ORDER_AUTO, .small = 1e-20, .u = 0.01};
}

/* Starts a call: resets `info` to MA97_FAILED, so that any early return reports a failure. False if
 * a required pointer is null. */
static bool begin(const struct ma97_control *control, struct ma97_info *info, bool has_handles)
{
    if (info)
        *info = (struct ma97_info){.flag = MA97_FAILED};
    return (control && info && has_handles) ||
           REFUSE(control, "the control, the info or the place for a handle is null");
}

void ma97_analyse_d(int check, int n, const int *ptr, const int *row, const double *val,
                    void **akeep, const struct ma97_control *control, struct ma97_info *info,
                    int *order)
{
    (void)check; /* Spica always checks */
    if (!begin(control, info, akeep))
        return;
    symbolic_free(symbolic_settled_in(akeep));
    *akeep = NULL;
    if (order) {
        report_error(control, "ma97_analyse neither takes nor gives an order");
        return;
    }
    struct symbolic *symbolic = symbolic_create(n, ptr, row, control);
    if (!symbolic)
        return;
    if (val || !symbolic_wants_values(symbolic)) {
        if (!symbolic_analyse(symbolic, val, control)) {
            symbolic_free(symbolic);
            return;
        }
        report_analysis(symbolic->analysis, info);
    }
    *akeep = symbolic;
    info->flag = MA97_OK;
    info->matrix_rank = n;
    info->ordering = symbolic->ordering;
}

static bool check_factor(int matrix_type, const double *val, const struct symbolic *symbolic,
                         const struct ma97_control *control)
{
    /* Only ma97_analyse is given n, so a missing analysis cannot be made here. */
    if (!symbolic)
        return REFUSE(control, "ma97_factor came before ma97_analyse; with a matched ma97_order, "
                               "Ipopt needs ma97_scaling mc64 or ma97_switch1 at_start_reuse");
    if (matrix_type != MA97_REAL_INDEFINITE)
        return REFUSE(control, "the matrix type is %d, not 4 (real indefinite)", matrix_type);
    return val || REFUSE(control, "val is null");
}

/* Makes *fkeep hold a factor for this analysis, and replaces one that was made for another. */
static bool ready_numeric(const struct symbolic *symbolic, void **fkeep,
                          const struct ma97_control *control)
{
    if (!*fkeep)
        *fkeep = calloc(1, sizeof(struct numeric));
    struct numeric *numeric = *fkeep;
    if (!numeric)
        return REFUSE(control, "out of memory");
    if (numeric->serial == symbolic->serial)
        return true;
    spica_factor_free(numeric->factor);
    *numeric = (struct numeric){.info.flag = MA97_FAILED};
    if (!succeeded(control, spica_factor_create(symbolic->analysis, NULL, &numeric->factor)))
        return false;
    numeric->serial = symbolic->serial;
    return true;
}

static spica_status factorize_scaled(spica_factor *factor, const spica_matrix *a,
                                     const double *scale)
{
    const spica_status status = spica_factor_set_scaling(factor, scale);
    return status < 0 ? status : spica_factorize(factor, a);
}

/* Factorizes A. If `is_output` is set, `scale` receives the scaling; otherwise it supplies one. It
 * may be null. Ipopt supplies the scaling of an earlier matrix, under which a good pivot may look
 * like zero, so a singular result is retried without it. */
static spica_status factorize(spica_factor *factor, const spica_matrix *a, double *scale,
                              bool is_output)
{
    const double *given = is_output ? NULL : scale;
    spica_status status = factorize_scaled(factor, a, given);
    if (given && status == SPICA_WARNING_SINGULAR)
        status = factorize_scaled(factor, a, NULL);
    if (status >= 0 && scale && is_output)
        spica_factor_scaling(factor, scale);
    return status;
}

void ma97_factor_d(int matrix_type, const int *ptr, const int *row, const double *val, void **akeep,
                   void **fkeep, const struct ma97_control *control, struct ma97_info *info,
                   double *scale)
{
    (void)ptr;
    (void)row;
    if (!begin(control, info, akeep && fkeep))
        return;
    if (*fkeep)
        ((struct numeric *)*fkeep)->info = *info;
    struct symbolic *symbolic = *akeep;
    if (!check_factor(matrix_type, val, symbolic, control))
        return;
    symbolic_settle(akeep);
    if (!symbolic_analyse(symbolic, val, control) || !ready_numeric(symbolic, fkeep, control))
        return;
    struct numeric *numeric = *fkeep;
    if (!options_update(numeric->factor, symbolic->options, control))
        return;
    spica_matrix a = symbolic->pattern;
    a.values = val;
    const spica_status status = factorize(numeric->factor, &a, scale, control->scaling > 0);
    if (!succeeded(control, status))
        return;

    const int singular = control->action ? MA97_WARNING_SINGULAR : MA97_ERROR_SINGULAR;
    info->flag = status == SPICA_WARNING_SINGULAR ? singular : MA97_OK;
    info->ordering = symbolic->ordering;
    report_factor(numeric->factor, info);
    numeric->info = *info;
    if (control->print_level > 0)
        report_line(numeric->factor);
}

static bool check_solve(int job, const struct symbolic *symbolic, const struct numeric *numeric,
                        const struct ma97_control *control)
{
    if (!symbolic || !numeric || numeric->serial != symbolic->serial || numeric->info.flag < 0)
        return REFUSE(control, "ma97_solve needs a factorization that succeeded");
    return job == 0 || REFUSE(control, "the job is %d, not 0 (the whole solve)", job);
}

void ma97_solve_d(int job, int nrhs, double *x, int ldx, void **akeep, void **fkeep,
                  const struct ma97_control *control, struct ma97_info *info)
{
    if (!begin(control, info, akeep && fkeep) || !check_solve(job, *akeep, *fkeep, control))
        return;
    const struct numeric *numeric = *fkeep;
    const spica_status status = spica_solve(numeric->factor, nrhs, x, ldx, x, ldx);
    /* An inaccurate solution is not reported as an error. Ipopt checks the residual itself, and an
     * error would keep it from trying its own remedies. */
    if (status == SPICA_ERROR_ACCURACY || succeeded(control, status))
        *info = numeric->info;
}

void ma97_factor_solve_d(int matrix_type, const int *ptr, const int *row, const double *val,
                         int nrhs, double *x, int ldx, void **akeep, void **fkeep,
                         const struct ma97_control *control, struct ma97_info *info, double *scale)
{
    ma97_factor_d(matrix_type, ptr, row, val, akeep, fkeep, control, info, scale);
    if (info && info->flag >= 0)
        ma97_solve_d(0, nrhs, x, ldx, akeep, fkeep, control, info);
}

void ma97_free_akeep_d(void **akeep)
{
    if (!akeep)
        return;
    symbolic_free(*akeep);
    *akeep = NULL;
}

void ma97_finalise_d(void **akeep, void **fkeep)
{
    ma97_free_akeep_d(akeep);
    if (!fkeep || !*fkeep)
        return;
    struct numeric *numeric = *fkeep;
    spica_factor_free(numeric->factor);
    free(numeric);
    *fkeep = NULL;
}
