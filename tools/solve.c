#include "base/memory.h"
#include "base/status.h"
#include "lib/io/write.h"
#include "tools/commands.h"
#include "tools/files.h"
#include "tools/profile.h"
#include "tools/progress.h"
#include "tools/report.h"
#include "tools/signals.h"

#include <math.h>

struct problem {
    struct sparse a;
    struct dense b, x;
    spica_analysis *analysis;
    spica_factor *factor;
    struct measures measures;
};

static spica_status allocate_dense(int32_t rows, int32_t columns, struct dense *x)
{
    *x = (struct dense){rows, columns, allocate((int64_t)rows * columns, sizeof *x->value)};
    return x->value ? SPICA_OK : SPICA_ERROR_MEMORY;
}

/* b = A times ones, with x as workspace. */
static spica_status make_right_hand_side(struct problem *p)
{
    TRY(allocate_dense(p->a.n, 1, &p->b));
    for (int32_t i = 0; i < p->a.n; i++)
        p->x.value[i] = 1;
    sparse_multiply(&p->a, p->x.value, p->b.value);
    for (int32_t i = 0; i < p->a.n; i++)
        if (!isfinite(p->b.value[i]))
            return FAIL(SPICA_ERROR_OVERFLOW,
                        "row %d of A times ones overflows; give a right-hand side with --rhs",
                        i + 1);
    return SPICA_OK;
}

static spica_status load_problem(const struct arguments *arguments, struct problem *p)
{
    TRY(load_matrix(arguments, &p->a));
    if (arguments->rhs)
        TRY(read_right_hand_sides(arguments->rhs, p->a.n, &p->b));
    TRY(allocate_dense(p->a.n, arguments->rhs ? p->b.columns : 1, &p->x));
    return arguments->rhs ? SPICA_OK : make_right_hand_side(p);
}

/* On a cluster rank 0 has the problem and the solution, and the others pass null. */
static bool is_root(const struct arguments *arguments)
{
    return cluster_rank(arguments->cluster) == 0;
}

/* The first factorization also pays for making the factor. */
static spica_status factorize(const struct arguments *arguments, struct problem *p)
{
    const spica_matrix view = sparse_view(&p->a);
    if (!p->factor)
        TRY(spica_factor_create(p->analysis, NULL, &p->factor));
    return spica_factorize(p->factor, is_root(arguments) ? &view : NULL);
}

static spica_status factorize_and_solve(const struct arguments *arguments, struct problem *p)
{
    const int64_t ld = p->a.n > 0 ? p->a.n : 1;
    struct measures *measures = &p->measures;
    begin_call();
    TRY(cluster_finish(arguments->cluster, end_call(factorize(arguments, p), &measures->factor_s)));
    begin_call();
    const spica_status status =
        spica_solve(p->factor, measures->right_hand_sides, p->b.value, ld, p->x.value, ld);
    return cluster_finish(arguments->cluster, end_call(status, &measures->solve_s));
}

static spica_status prepare(const struct arguments *arguments, struct problem *p)
{
    if (arguments->profile && arguments->mpi)
        return FAIL(
            SPICA_ERROR_ARGUMENT,
            "--profile factors on one thread first, so it cannot go with --mpi; --trace can");
    if (is_root(arguments)) {
        TRY(check_files(arguments));
        TRY(load_problem(arguments, p));
    }
    if (arguments->profile)
        TRY(time_serial_tasks(arguments, &p->a, &p->measures.serial_task_s));
    if (arguments->trace)
        TRY(spica_options_set(arguments->options, "profile", "on"));
    p->measures.right_hand_sides = p->x.columns;
    return cluster_broadcast(arguments->cluster, &p->measures.right_hand_sides,
                             sizeof p->measures.right_hand_sides);
}

static spica_status conclude(const struct arguments *arguments, struct problem *p)
{
    struct measures *measures = &p->measures;
    TRY(end_cancelling());
    struct rank_memory own = {.peak = peak_mb()};
    void *all;
    TRY(spica_factor_statistic(p->factor, "factor_mb", &own.held));
    TRY(cluster_collect(arguments->cluster, &own, sizeof own, &all));
    measures->by_rank = all;
    if (!is_root(arguments))
        return SPICA_OK;
    if (arguments->output)
        TRY(write_dense(guarded_output(), arguments->output, &p->x));
    if (arguments->trace)
        TRY(save_trace(arguments->trace, p->factor));
    TRY(spica_digest((int64_t)p->x.rows * p->x.columns, p->x.value, measures->solution_digest,
                     sizeof measures->solution_digest));
    report_solve(arguments, p->factor, measures);
    return SPICA_OK;
}

/* Each step ends with one status on all ranks. */
static spica_status solve_problem(const struct arguments *arguments, struct problem *p)
{
    struct cluster *cluster = arguments->cluster;
    TRY(cluster_finish(cluster, prepare(arguments, p)));
    TRY(cluster_finish(cluster, analyse_matrix(arguments, cluster, &p->a, &p->analysis)));
    TRY(factorize_and_solve(arguments, p));
    p->measures.first_factor_s = p->measures.factor_s;
    for (int64_t r = 1; r < arguments->repeat; r++)
        TRY(factorize_and_solve(arguments, p));
    if (arguments->digest)
        TRY(spica_factor_statistic_text(p->factor, "factor_digest", p->measures.factor_digest,
                                        sizeof p->measures.factor_digest));
    return cluster_finish(cluster, conclude(arguments, p));
}

spica_status run_solve(const struct arguments *arguments)
{
    struct problem p = {.measures = {.factor_s = INFINITY, .solve_s = INFINITY}};
    const spica_status status = solve_problem(arguments, &p);
    spica_factor_free(p.factor);
    spica_analysis_free(p.analysis);
    free(p.measures.by_rank);
    free(p.x.value);
    free(p.b.value);
    sparse_free(&p.a);
    return status;
}
