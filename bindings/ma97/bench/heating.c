/* States the problem of heating.h through the callbacks of Ipopt's C interface. Constraint c is
 *
 *     2 d y(p) - (the sum of y over the neighbours of p) + h^2 (y(p)^3 - u(p)) = 0
 *
 * at the point p = c mod points, for d dimensions and the grid spacing h. */
#include "heating.h"

#include <IpStdCInterface.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double COST = 1e-4, MOST_STATE = 0.9, MOST_CONTROL = 50;

/* The state of one solve. The variables are y at every point, and then u at every point. */
struct run {
    struct heating problem;
    int points;
    double *target;
    struct outcome outcome;
};

/* Writes the neighbours of a point inside the grid, at most 6, and returns their number. */
static int neighbours_of(const struct heating *problem, int point, int *neighbour)
{
    int count = 0;
    for (int d = 0, stride = 1; d < problem->dimensions; d++, stride *= problem->side) {
        const int place = point / stride % problem->side;
        if (place > 0)
            neighbour[count++] = point - stride;
        if (place < problem->side - 1)
            neighbour[count++] = point + stride;
    }
    return count;
}

static double target_at(const struct heating *problem, int point)
{
    double target = 2;
    for (int d = 0; d < problem->dimensions; d++, point /= problem->side) {
        const double place = (point % problem->side + 1.0) / (problem->side + 1);
        target *= sin(M_PI * place) * (1 + 0.3 * (d + 1) * (place - 0.5));
    }
    return target;
}

/* Returns h^2, the square of the grid's spacing, by which the constraints are multiplied. */
static double cell(const struct run *run)
{
    return 1 / pow(run->problem.side + 1, 2);
}

/* The objective is summed over the points, not averaged, so that Ipopt's tolerances mean the same
 * on any grid. */
static Bool objective(Index n, Number *x, Bool is_new, Number *value, UserDataPtr data)
{
    (void)n, (void)is_new;
    const struct run *run = data;
    *value = 0;
    for (int p = 0; p < run->points; p++) {
        const double y = x[p], u = x[run->points + p], miss = y - run->target[p];
        *value += (miss * miss + COST * u * u) / 2 + run->problem.wells * pow(y * y - 1, 2) / 4;
    }
    return TRUE;
}

/* The gradient of the objective. Ipopt asks for it at every iterate, so it also hashes x into
 * outcome.path. */
static Bool gradient(Index n, Number *x, Bool is_new, Number *value, UserDataPtr data)
{
    (void)is_new;
    struct run *run = data;
    for (int p = 0; p < run->points; p++) {
        const double y = x[p];
        value[p] = y - run->target[p] + run->problem.wells * y * (y * y - 1);
        value[run->points + p] = COST * x[run->points + p];
    }
    for (int i = 0; i < n; i++) {
        uint64_t bits;
        memcpy(&bits, &x[i], sizeof bits);
        const uint64_t mixed = (run->outcome.path ^ bits) * UINT64_C(0x9e3779b97f4a7c15);
        run->outcome.path = mixed ^ mixed >> 32;
    }
    return TRUE;
}

static Bool constraints(Index n, Number *x, Bool is_new, Index m, Number *value, UserDataPtr data)
{
    (void)n, (void)is_new;
    const struct run *run = data;
    const double h2 = cell(run);
    for (int c = 0; c < m; c++) {
        int neighbour[6];
        const int p = c % run->points, count = neighbours_of(&run->problem, p, neighbour);
        const double y = x[p];
        value[c] = 2 * run->problem.dimensions * y + h2 * (y * y * y - x[run->points + p]);
        for (int k = 0; k < count; k++)
            value[c] -= x[neighbour[k]];
    }
    return TRUE;
}

/* The Jacobian of the constraints, as triplets. Ipopt asks once for the indices, with `value` and
 * `x` null, and afterwards for the values alone. */
static Bool jacobian(Index n, Number *x, Bool is_new, Index m, Index entries, Index *row,
                     Index *column, Number *value, UserDataPtr data)
{
    (void)n, (void)is_new, (void)entries;
    const struct run *run = data;
    const double h2 = cell(run);
    for (int c = 0, e = 0; c < m; c++) {
        const int p = c % run->points;
        int variable[8] = {p, run->points + p};
        const int count = 2 + neighbours_of(&run->problem, p, variable + 2);
        for (int k = 0; k < count; k++, e++) {
            if (!value) {
                row[e] = c;
                column[e] = variable[k];
            } else if (k == 0) {
                value[e] = 2 * run->problem.dimensions + 3 * h2 * x[p] * x[p];
            } else {
                value[e] = k == 1 ? -h2 : -1;
            }
        }
    }
    return TRUE;
}

/* The Hessian of the Lagrangian, which is diagonal. */
static Bool hessian(Index n, Number *x, Bool is_new, Number weight, Index m, Number *multiplier,
                    Bool are_new, Index entries, Index *row, Index *column, Number *value,
                    UserDataPtr data)
{
    (void)is_new, (void)are_new, (void)entries;
    const struct run *run = data;
    if (!value) {
        for (int i = 0; i < n; i++)
            row[i] = column[i] = i;
        return TRUE;
    }
    for (int p = 0; p < run->points; p++) {
        value[p] = weight * (1 + run->problem.wells * (3 * x[p] * x[p] - 1));
        value[run->points + p] = weight * COST;
    }
    const double h2 = cell(run);
    for (int c = 0; c < m; c++)
        value[c % run->points] += 6 * h2 * multiplier[c] * x[c % run->points];
    return TRUE;
}

static Bool count_iteration(Index mode, Index iteration, Number value, Number primal, Number dual,
                            Number mu, Number step, Number correction, Number dual_length,
                            Number primal_length, Index trials, UserDataPtr data)
{
    (void)mode, (void)value, (void)primal, (void)dual, (void)mu, (void)step;
    (void)dual_length, (void)primal_length, (void)trials;
    struct run *run = data;
    run->outcome.iterations = iteration;
    run->outcome.corrected += correction > 0;
    return TRUE;
}

static bool set_options(IpoptProblem ipopt, const char *const *options)
{
    for (; *options; options += 2) {
        char *name = (char *)options[0], *value = (char *)options[1], *end;
        const int number = (int)strtol(value, &end, 10);
        if (!(*end ? AddIpoptStrOption(ipopt, name, value)
                   : AddIpoptIntOption(ipopt, name, number)))
            return false;
    }
    return true;
}

/* Runs Ipopt from x = 0, and fills in run->outcome. `work` holds 4 n zeros, for n variables. */
static void solve(struct run *run, double *work, const char *const *options)
{
    const int n = 2 * run->points, m = run->points + run->problem.repeated;
    double *x = work, *lower = x + n, *upper = lower + n, *zero = upper + n;
    for (int i = 0; i < n; i++) {
        upper[i] = i < run->points ? MOST_STATE : MOST_CONTROL;
        lower[i] = -upper[i];
    }
    int entries = 0, neighbour[6];
    for (int c = 0; c < m; c++)
        entries += 2 + neighbours_of(&run->problem, c % run->points, neighbour);
    IpoptProblem ipopt = CreateIpoptProblem(n, lower, upper, m, zero, zero, entries, n, 0,
                                            objective, constraints, gradient, jacobian, hessian);
    if (!ipopt)
        return;
    double sum = NAN;
    run->outcome.solved =
        set_options(ipopt, options) && SetIntermediateCallback(ipopt, count_iteration) &&
        IpoptSolve(ipopt, x, NULL, &sum, NULL, NULL, NULL, run) == Solve_Succeeded;
    run->outcome.objective = sum / run->points;
    FreeIpoptProblem(ipopt);
}

struct outcome heating_solve(const struct heating *problem, const char *const *options)
{
    const int points = (int)lround(pow(problem->side, problem->dimensions));
    struct run run = {*problem, points, calloc(points, sizeof(double)), {.variables = 2 * points}};
    double *work = calloc(8 * (size_t)points, sizeof *work);
    if (run.target && work) {
        for (int p = 0; p < points; p++)
            run.target[p] = target_at(problem, p);
        solve(&run, work, options);
    }
    free(work);
    free(run.target);
    return run.outcome;
}
