/* The command solve: reads A and b, analyses, factors and solves, writes the results and reports.
 * With --mpi every rank runs this code, and cluster_finish() after each step gives them all the
 * same status. */
#include "base/hash.h"
#include "base/memory.h"
#include "base/status.h"
#include "cli/commands.h"
#include "cli/files.h"
#include "cli/profile.h"
#include "cli/progress.h"
#include "cli/report.h"
#include "cli/support/signals.h"
#include "lib/io/write.h"

#include <math.h>
#include <string.h>

/* Everything that the command owns. With --mpi, only rank 0 has A, b and x. */
struct problem {
    struct sparse a;
    struct dense b, x, null_space;
    spica_analysis *analysis;
    spica_factor *factor;
    struct measures measures;
};

static spica_status allocate_dense(int32_t rows, int32_t columns, struct dense *x)
{
    *x = (struct dense){rows, columns, allocate((int64_t)rows * columns, sizeof *x->value)};
    return x->value ? SPICA_OK : SPICA_ERROR_MEMORY;
}

/* b = A u, with x as workspace. u is all ones or, if `varied`, spread between -1 and 1. */
static spica_status make_right_hand_side(struct problem *p, bool varied)
{
    for (int32_t i = 0; i < p->a.n; i++)
        p->x.value[i] = varied ? (double)(int64_t)hash_word(hash_word(1, i), 0) * 0x1p-63 : 1;
    sparse_multiply(&p->a, p->x.value, p->b.value);
    for (int32_t i = 0; i < p->a.n; i++)
        if (!isfinite(p->b.value[i]))
            return FAIL(SPICA_ERROR_OVERFLOW,
                        "row %d of A times ones overflows; give a right-hand side with --rhs",
                        i + p->a.base);
    return SPICA_OK;
}

static spica_status load_problem(const struct arguments *arguments, struct problem *p)
{
    int first_index;
    TRY(load_matrix(arguments, &p->a, &first_index));
    sparse_count_from(&p->a, first_index);
    TRY(arguments->rhs ? read_right_hand_sides(arguments->rhs, p->a.n, &p->b)
                       : allocate_dense(p->a.n, 1, &p->b));
    TRY(allocate_dense(p->a.n, p->b.columns, &p->x));
    return arguments->rhs ? SPICA_OK : make_right_hand_side(p, false);
}

/* Whether this is rank 0, or the only process. The other ranks pass the solver null for A, b and
 * x. */
static bool is_root(const struct arguments *arguments)
{
    return cluster_rank(arguments->cluster) == 0;
}

/* The first call also creates the factor, which thus counts in its time. */
static spica_status factorize(const struct arguments *arguments, struct problem *p)
{
    const spica_matrix view = sparse_view(&p->a);
    if (!p->factor)
        TRY(spica_factor_create(p->analysis, NULL, &p->factor));
    return spica_factorize(p->factor, is_root(arguments) ? &view : NULL);
}

static spica_status timed_factorize(const struct arguments *arguments, struct problem *p)
{
    begin_call();
    return cluster_finish(arguments->cluster,
                          end_call(factorize(arguments, p), &p->measures.factor_s));
}

static spica_status timed_solve(const struct arguments *arguments, struct problem *p)
{
    const int64_t ld = p->a.n > 0 ? p->a.n : 1;
    begin_call();
    const spica_status status =
        spica_solve(p->factor, p->measures.right_hand_sides, p->b.value, ld, p->x.value, ld);
    return cluster_finish(arguments->cluster, end_call(status, &p->measures.solve_s));
}

/* Factors A, and verifies the inertia, since the report gives it. If that leaves a doubt under
 * verify=auto, it factors again with verify=always, which either settles the doubt or warns. */
static spica_status first_factorize(const struct arguments *arguments, struct problem *p)
{
    const spica_status status = timed_factorize(arguments, p);
    if (status != SPICA_OK && status != SPICA_WARNING_SINGULAR)
        return status;
    double is_sure;
    char verify[SPICA_TEXT_SIZE];
    TRY(spica_factor_get_option(p->factor, "verify", verify, sizeof verify));
    begin_call();
    TRY(cluster_finish(
        arguments->cluster,
        end_call(spica_factor_statistic(p->factor, "inertia_sure", &is_sure), NULL)));
    if (is_sure != 0 || strcmp(verify, "auto") != 0)
        return SPICA_OK;
    TRY(spica_factor_set_option(p->factor, "verify", "always"));
    p->measures.factor_s = INFINITY;
    return timed_factorize(arguments, p);
}

/* Solves, with a second try if the made-up b is inconsistent. If the vector of ones is a null
 * vector, A times it is only rounding errors, which are not in the range of A; so b is made again
 * from a varied vector. */
static spica_status first_solve(const struct arguments *arguments, struct problem *p)
{
    const spica_status status = timed_solve(arguments, p);
    if (status != SPICA_ERROR_INCONSISTENT || arguments->rhs)
        return status;
    TRY(cluster_finish(arguments->cluster,
                       is_root(arguments) ? make_right_hand_side(p, true) : SPICA_OK));
    p->measures.solve_s = INFINITY;
    return timed_solve(arguments, p);
}

static spica_status save_null_space(const struct arguments *arguments, struct problem *p)
{
    struct dense *basis = &p->null_space;
    double n, zeros;
    TRY(spica_factor_statistic(p->factor, "n", &n));
    TRY(spica_factor_statistic(p->factor, "zero", &zeros));
    TRY(cluster_finish(arguments->cluster, allocate_dense((int32_t)n, (int32_t)zeros, basis)));
    begin_call();
    const spica_status status =
        spica_factor_null_space(p->factor, basis->columns, basis->value, basis->rows);
    TRY(cluster_finish(arguments->cluster, end_call(status, NULL)));
    TRY(cluster_finish(arguments->cluster, end_cancelling()));
    const spica_status written =
        is_root(arguments) ? write_dense(guarded_output(), arguments->null_space, basis) : SPICA_OK;
    allow_cancelling(true);
    return cluster_finish(arguments->cluster, written);
}

/* Does what comes before the analysis: rank 0 checks the files and reads the problem, --profile
 * gets its serial run, and all ranks learn the number of right-hand sides. */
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

/* Collects the ranks' memory figures. Rank 0 then writes the output files and the report. */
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

/* Runs the steps in order. Each ends with the same status on all ranks. */
static spica_status solve_problem(const struct arguments *arguments, struct problem *p)
{
    struct cluster *cluster = arguments->cluster;
    TRY(cluster_finish(cluster, prepare(arguments, p)));
    TRY(cluster_finish(cluster, analyse_matrix(arguments, cluster, &p->a, &p->analysis)));
    TRY(first_factorize(arguments, p));
    p->measures.first_factor_s = p->measures.factor_s;
    if (arguments->null_space)
        TRY(save_null_space(arguments, p));
    TRY(first_solve(arguments, p));
    for (int64_t r = 1; r < arguments->repeat; r++) {
        TRY(timed_factorize(arguments, p));
        TRY(timed_solve(arguments, p));
    }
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
    free(p.null_space.value);
    free(p.x.value);
    free(p.b.value);
    sparse_free(&p.a);
    return status;
}
