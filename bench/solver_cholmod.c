/* CHOLMOD at its defaults, in its fastest form: 32-bit indices, the upper triangle (the lower costs
 * a second transpose in every factorization), and a solve that keeps its workspace. */
#include "bench/json.h"
#include "bench/solver.h"

#include <cholmod.h>
#include <limits.h>
#include <stdlib.h>

static cholmod_common common;
static cholmod_sparse *matrix;
static cholmod_factor *factor;
static cholmod_dense *workspace[2];

static void check(const char *phase)
{
    if (common.status == CHOLMOD_NOT_POSDEF)
        give_up("the matrix is not positive definite");
    if (common.status < CHOLMOD_OK)
        give_up("CHOLMOD's %s gave the status %d", phase, common.status);
}

void solver_start(const struct sparse *a)
{
    if (a->start[a->n] > INT_MAX)
        give_up("the matrix needs 64-bit indices");
    cholmod_start(&common);
    common.print = 0;
    int *start = obtain(a->n + 1, sizeof *start);
    for (int32_t j = 0; j <= a->n; j++)
        start[j] = (int)a->start[j];
    cholmod_sparse lower = {
        .nrow = a->n,
        .ncol = a->n,
        .nzmax = a->start[a->n],
        .p = start,
        .i = a->row,
        .x = a->value,
        .stype = -1,
        .itype = CHOLMOD_INT,
        .xtype = CHOLMOD_REAL,
        .dtype = CHOLMOD_DOUBLE,
        .sorted = true,
        .packed = true,
    };
    matrix = cholmod_transpose(&lower, 1, &common);
    free(start);
    check("transpose");
}

void solver_set(const char *name, const char *value)
{
    give_up("CHOLMOD has no setting %s=%s", name, value);
}

void solver_analyse(void)
{
    factor = cholmod_analyze(matrix, &common);
    check("analysis");
}

bool solver_factor(void)
{
    cholmod_factorize(matrix, factor, &common);
    check("factorization");
    return true;
}

static cholmod_dense dense_view(const struct system *system, double *values)
{
    const size_t n = system->a->n;
    return (cholmod_dense){
        .nrow = n,
        .ncol = system->count,
        .nzmax = n * system->count,
        .d = n,
        .x = values,
        .xtype = CHOLMOD_REAL,
        .dtype = CHOLMOD_DOUBLE,
    };
}

/* An X of the right shape is written in place. */
void solver_solve(const struct system *system)
{
    cholmod_dense b = dense_view(system, system->b);
    cholmod_dense x = dense_view(system, system->x);
    cholmod_dense *result = &x;
    cholmod_solve2(CHOLMOD_A, factor, &b, NULL, &result, NULL, &workspace[0], &workspace[1],
                   &common);
    check("solve");
}

void solver_report(const struct system *system)
{
    (void)system;
    json_number("flops", common.fl);
    json_text("ordering", factor->ordering == CHOLMOD_METIS ? "metis" : "amd");
}

void solver_stop(void)
{
    cholmod_free_dense(&workspace[0], &common);
    cholmod_free_dense(&workspace[1], &common);
    cholmod_free_factor(&factor, &common);
    cholmod_free_sparse(&matrix, &common);
    cholmod_finish(&common);
}
