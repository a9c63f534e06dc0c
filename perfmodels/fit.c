/* Fits the four coefficients of a task type's time by iteratively reweighted least squares.
 *
 * The unknowns x are the coefficients as multiples of the prior's. Row i of S holds the four terms
 * of the prior's prediction for sample i, divided by its measured time, so (S x)(i) is the ratio of
 * predicted to measured time. Each round minimizes |W (S x - 1)|^2 over x >= 0, for a diagonal W
 * that gives outliers little weight, plus a weak pull toward x = 1 that makes every system
 * definite. */
#include "perfmodels/fit.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { TERMS = 4, ROUNDS = 40 };

/* The errors of tasks that ran side by side are not independent, so all the samples together weigh
 * no more than this many. */
enum { MOST_INDEPENDENT_SAMPLES = 100 };

/* A sample has half its weight at this many times the median error. */
static const double OUTLIER_DISTANCE = 3.5;

/* The median relative error is taken to be at least this, since no timing is more exact. */
static const double LEAST_ERROR = 0.01;

/* The pull toward the prior grows with the median error, up to this. */
static const double STRONGEST_PULL = 0.25;

/* The pull divides by each unknown, which it takes to be at least this. */
static const double LEAST_MULTIPLE = 1e-5;

struct terms {
    double at[TERMS];
};

struct problem {
    const struct sample *samples;
    int64_t count;
    struct regression prior;
};

/* The function x^T A x - 2 b^T x, to be minimized. */
struct quadratic {
    double a[TERMS][TERMS], b[TERMS];
};

/* Row i of S: the terms of the prior's prediction for sample i, as shares of the measured time. */
static struct terms shares_of(const struct problem *problem, int64_t i)
{
    const struct regression *r = &problem->prior;
    const struct work *work = &problem->samples[i].work;
    const double seconds = problem->samples[i].seconds;
    return (struct terms){{r->fixed / seconds, r->per_flop * work->flops / seconds,
                           r->per_entry * work->entries / seconds,
                           r->per_step * work->steps / seconds}};
}

static double dot(const double *x, const double *y)
{
    double sum = 0;
    for (int j = 0; j < TERMS; j++)
        sum += x[j] * y[j];
    return sum;
}

static int ascending(const void *left, const void *right)
{
    const double x = *(const double *)left, y = *(const double *)right;
    return (x > y) - (x < y);
}

static double log_error(double ratio)
{
    return fabs(log(fmax(ratio, 1e-12)));
}

/* The median of |log(predicted / measured)| at x. `errors` is workspace, one entry a sample. */
static double median_error(const struct problem *problem, struct terms x, double *errors)
{
    for (int64_t i = 0; i < problem->count; i++)
        errors[i] = log_error(dot(shares_of(problem, i).at, x.at));
    qsort(errors, problem->count, sizeof *errors, ascending);
    return errors[problem->count / 2];
}

/* The starting point: the multiple of the prior whose ratios to the measured times have a geometric
 * mean of 1. */
static struct terms scaled_prior(const struct problem *problem)
{
    const struct terms ones = {{1, 1, 1, 1}};
    double sum = 0;
    for (int64_t i = 0; i < problem->count; i++)
        sum += log(dot(shares_of(problem, i).at, ones.at));
    const double scale = exp(-sum / (double)problem->count);
    return (struct terms){{scale, scale, scale, scale}};
}

/* The normal equations, with Cauchy's weights for the errors at x; `scale` is a typical error. An
 * error is relative to the larger of the predicted and the measured time, or one sample that is far
 * too short would outweigh all others. */
static struct quadratic weigh(const struct problem *problem, struct terms x, double scale)
{
    struct quadratic q = {0};
    const double independence = fmin(1, MOST_INDEPENDENT_SAMPLES / (double)problem->count);
    for (int64_t i = 0; i < problem->count; i++) {
        const struct terms row = shares_of(problem, i);
        const double ratio = dot(row.at, x.at), excess = fmax(1, ratio);
        const double distance = log_error(ratio) / (OUTLIER_DISTANCE * scale);
        const double weight = independence / ((1 + distance * distance) * excess * excess);
        for (int j = 0; j < TERMS; j++) {
            q.b[j] += weight * row.at[j];
            for (int k = 0; k < TERMS; k++)
                q.a[j][k] += weight * row.at[j] * row.at[k];
        }
    }
    return q;
}

/* Adds the pull of each unknown toward 1. Below 1 the pull is on the logarithm: a term that small
 * tasks can do without must not vanish, or large tasks would seem free. Above 1 it weakens, since
 * the prior may be far too low. */
static void pull_toward_prior(struct quadratic *q, struct terms x, double error)
{
    for (int j = 0; j < TERMS; j++) {
        const double at = fmax(x.at[j], LEAST_MULTIPLE);
        const double pull = fmin(error, STRONGEST_PULL) / at;
        q->a[j][j] += pull * pull;
        q->b[j] += pull * pull * (at < 1 ? at * (1 - log(at)) : 1);
    }
}

/* The minimum over the terms whose bits are set in `chosen`, with the others at zero. */
static struct terms minimize_over(struct quadratic q, unsigned chosen)
{
    for (int j = 0; j < TERMS; j++)
        for (int i = 0; (chosen >> j & 1) && i < TERMS; i++) {
            const double multiple = i == j ? 0 : q.a[i][j] / q.a[j][j];
            for (int k = 0; k < TERMS; k++)
                q.a[i][k] -= multiple * q.a[j][k];
            q.b[i] -= multiple * q.b[j];
        }
    struct terms x;
    for (int j = 0; j < TERMS; j++)
        x.at[j] = chosen >> j & 1 ? q.b[j] / q.a[j][j] : 0;
    return x;
}

/* The minimum over x >= 0. With so few terms, every set of nonzero ones is tried. At the minimum
 * over a set, the quadratic's value is -b^T x. */
static struct terms minimize_non_negative(const struct quadratic *q)
{
    struct terms best = {{0}};
    for (unsigned chosen = 1; chosen < 1U << TERMS; chosen++) {
        const struct terms x = minimize_over(*q, chosen);
        bool allowed = true;
        for (int j = 0; j < TERMS; j++)
            allowed &= x.at[j] >= 0 && isfinite(x.at[j]);
        if (allowed && dot(q->b, x.at) > dot(q->b, best.at))
            best = x;
    }
    return best;
}

spica_status fit_regression(const struct sample *samples, int64_t count, struct regression prior,
                            struct fit *fit)
{
    *fit = (struct fit){prior, 0};
    if (count == 0)
        return SPICA_OK;
    double *errors = allocate(count, sizeof *errors);
    if (!errors)
        return SPICA_ERROR_MEMORY;
    const struct problem problem = {samples, count, prior};
    struct terms x = scaled_prior(&problem);
    /* The first rounds are tolerant, so that a rare size of task is not taken for an outlier. */
    for (int round = 0; round < ROUNDS; round++) {
        const double error = fmax(LEAST_ERROR, median_error(&problem, x, errors));
        struct quadratic q = weigh(&problem, x, fmax(error, pow(0.8, round)));
        pull_toward_prior(&q, x, error);
        x = minimize_non_negative(&q);
    }
    fit->regression = (struct regression){x.at[0] * prior.fixed, x.at[1] * prior.per_flop,
                                          x.at[2] * prior.per_entry, x.at[3] * prior.per_step};
    fit->error = median_error(&problem, x, errors);
    free(errors);
    return SPICA_OK;
}
