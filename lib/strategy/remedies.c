/* Factors by LDL^T, verifies the result, and factors again with a remedy until nothing is wrong or
 * nothing is left to try. attempt.h explains demotion, and lib/singular/lost_block.h lost blocks.
 *
 * symptom                             remedies, in order
 *
 * excessive delays                    the matching scaling; the matching ordering
 * zero pivots or an unsure inertia    the matching scaling, as equilibration can leave a block tiny
 * null vectors with huge entries      a high threshold; demoting the variables where they peak
 * zero pivots in a lost block, or an  a matching in neutral units; one that also leaves out the
 * unsure inertia of a saddle point    redundant constraints
 * a zero pivot with no null vector    a tiny zero tolerance
 * a null vector with no zero pivot    demoting the variables where it peaks
 * either of the last two persisting,  a high threshold
 * or refinement that diverges
 *
 * The factor keeps a new scaling method or ordering for later factorizations. The other remedies
 * hold for one set of values. */
#include "lib/strategy/remedies.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/analyse/matched.h"
#include "lib/distribute/broadcast.h"
#include "lib/singular/lost_block.h"
#include "lib/strategy/attempt.h"

enum { MOST_ROUNDS_OF_DEMOTION = 4, MOST_RESCALINGS = 2 };

/* The pivot threshold u as a remedy, and the least one under which demotion is run. */
static const double HIGH_THRESHOLD = 0.5, DEMOTING_THRESHOLD = 0.01;

/* The matching scaling is worth trying only if equilibration has left a diagonal entry below
 * this. */
static const double SMALL_DIAGONAL = 0x1p-6;

/* The largest entry allowed in the null vectors of the zero pivots. A solve can amplify rounding
 * errors by as much. */
static const double MOST_GROWTH = 1e4;

/* If no entry of L is larger than this, an unsure inertia is not blamed on the threshold. */
static const double HARMLESS_L = 10;

/* Where demotion is possible, verification sets no larger pivot than this to zero, since such a
 * pivot would represent its null vector badly. */
static const double LARGEST_ZERO = 1e-6;

/* The shift of the diagonal under which inverse iteration finds the null vectors, and the most
 * multiplications allowed for orthogonalizing more than MOST_DENSE_ZEROS of them. */
static const double SHIFT = 0x1p-30, MOST_DENSE_WORK = 2e9;

/* The state of the loop: the parameters of the next attempt, and the outcome of the latest. */
struct remedies {
    spica_factor *factor;
    const spica_matrix *a;
    struct attempt attempt;
    struct verification verification;
    int32_t *demoted; /* room for all variables, or null */
    int rounds;       /* of demotion, so far */

    /* Null until the scaling is suspected. From then on, the matching is made in neutral units,
     * and this marks the variables that it leaves out. */
    bool *redundant;
    int rescalings; /* so far */
};

/* Whether scaling=auto still stands for equilibration, and so can move to the matching. */
static bool may_change_scaling(const spica_factor *factor)
{
    return factor->settings.scaling == SCALING_AUTO &&
           scaling_for_ldlt(factor) == SCALING_EQUILIBRATE;
}

/* Whether the option `ordering` is `asked`, and the order in use may still be replaced by the
 * matching ordering. */
static bool may_change_ordering(const spica_factor *factor, enum ordering asked)
{
    const spica_analysis *analysis = factor->analysis;
    return analysis->settings.ordering == (int)asked && analysis->ordering != ORDERING_MATCHING &&
           analysis->ordering != ORDERING_GIVEN;
}

/* Replaces the analysis by one with the matching-based ordering. */
static spica_status reorder(spica_factor *factor, const spica_matrix *a)
{
    const struct symmetric matrix = factor_interior(factor);
    spica_analysis *analysis = NULL;
    TRY(factor_prepare(factor, true, true));
    TRY(scaler_run(&factor->scaler, SCALING_MATCHING, &matrix, factor->scaled));
    if (cluster_rank(factor->settings.cluster) == 0)
        TRY(analyse_again(factor->analysis, matrix.value, &factor->scaler.scaling,
                          factor->settings.progress, &analysis));
    TRY(broadcast_analysis(&factor->analysis->settings, &analysis));
    factor->matched = analysis;
    factor->needs_matching = true;
    return factor_switch(factor, analysis, a);
}

/* Computes the scaling for a lost block, and leaves it in the scaler for the next attempt to
 * reuse. */
static spica_status rescale(const struct remedies *t)
{
    const struct symmetric matrix = factor_interior(t->factor);
    struct scaler *scaler = &t->factor->scaler;
    scaler->reusable = false;
    TRY(scaling_create(&scaler->scaling, matrix.n));
    TRY(scale_without_redundant(&matrix, t->redundant, &scaler->scaling));
    scaler->method = SCALING_MATCHING;
    scaler->reusable = true;
    return SPICA_OK;
}

/* Attempts LDL^T. After excessive delays it starts again with the matching scaling, and then with
 * the matching ordering, as far as the options allow. The last attempt accepts any delays. */
static spica_status run_without_excessive_delays(struct remedies *t)
{
    spica_factor *factor = t->factor;
    for (;;) {
        t->attempt.may_give_up =
            may_change_scaling(factor) || may_change_ordering(factor, ORDERING_AUTO);
        if (t->redundant)
            TRY(rescale(t));
        const spica_status status = attempt_ldlt(factor, &t->attempt);
        if (status != STATUS_RETRY)
            return status;
        if (may_change_scaling(factor))
            factor->needs_matching = true;
        else
            TRY(reorder(factor, t->a));
    }
}

static bool matching_may_help(const struct remedies *t)
{
    const spica_factor *factor = t->factor;
    if (!may_change_scaling(factor) || t->rounds > 0)
        return false;
    for (int32_t k = 0; k < analysis_interior(factor->analysis); k++)
        if (fabs(factor->scaled[factor->analysis->pattern.start[k]]) < SMALL_DIAGONAL)
            return true;
    return false;
}

/* Whether the pivot tests see the rows below the diagonal block, as a higher threshold and demotion
 * need. */
static bool tests_whole_columns(const spica_factor *factor)
{
    return factor->settings.pivoting != PIVOTING_RESTRICTED &&
           factor->settings.pivoting != PIVOTING_STATIC;
}

/* A semidefinite matrix is factored stably under any threshold. */
static bool may_raise_threshold(const struct remedies *t)
{
    return t->attempt.threshold < HIGH_THRESHOLD && tests_whole_columns(t->factor) &&
           t->factor->tally.negative > 0;
}

static bool may_demote(const struct remedies *t)
{
    return factor_chooses_zeros(t->factor) && scaler_equilibrates(&t->factor->scaler) &&
           tests_whole_columns(t->factor) && t->rounds < MOST_ROUNDS_OF_DEMOTION;
}

static bool may_demote_all_zeros(const struct remedies *t)
{
    const double zeros = (double)t->factor->tally.zero, n = t->factor->analysis->pattern.n;
    return may_demote(t) && t->rounds == 0 &&
           (zeros <= MOST_DENSE_ZEROS || n * zeros * zeros <= MOST_DENSE_WORK);
}

/* Whether a block is lost, or the zeros of a saddle-point matrix are in doubt. */
static bool suspects_scaling(const struct remedies *t)
{
    return t->verification.has_lost_block ||
           (is_grounded(t->verification.finding.doubt) && t->factor->diagonal.zero > 0);
}

static bool may_rescale(const struct remedies *t)
{
    return t->rescalings < MOST_RESCALINGS && factor_chooses_zeros(t->factor) &&
           t->factor->scaler.method == SCALING_MATCHING;
}

/* Verifies the latest attempt. It sets limits on zero pivots and on growth only where a remedy is
 * left for exceeding them. */
static spica_status verify(struct remedies *t)
{
    spica_factor *factor = t->factor;
    struct verification *v = &t->verification;
    v->largest_zero = !factor_chooses_zeros(factor) ? 0 : may_demote(t) ? LARGEST_ZERO : INFINITY;
    v->most_growth = may_raise_threshold(t) || may_demote_all_zeros(t) ? MOST_GROWTH : INFINITY;
    return verify_factorization(factor, v);
}

static spica_status make_room(struct remedies *t)
{
    if (!t->demoted)
        t->demoted = allocate(t->factor->analysis->pattern.n, sizeof *t->demoted);
    return t->demoted ? SPICA_OK : SPICA_ERROR_MEMORY;
}

/* Makes the next attempt demote the first `count` variables of `demoted`. Its zero tolerance is so
 * small that in effect only those can become zero pivots. */
static void demote(struct remedies *t, int32_t count)
{
    t->attempt.demoted = t->demoted;
    t->attempt.demotions = count;
    t->attempt.threshold = fmax(t->factor->settings.threshold, DEMOTING_THRESHOLD);
    t->attempt.zero_tolerance = DEMOTION * DEMOTION;
    t->verification.thorough = true;
    t->rounds++;
}

/* Demotes a variable for each zero pivot. The factor's own null vectors have grown too large to
 * show which, so they are found by inverse iteration with a factorization of S A S + SHIFT I. */
static spica_status demote_all_zeros(struct remedies *t)
{
    int32_t count = (int32_t)t->factor->tally.zero;
    TRY(make_room(t));
    t->attempt.shift = SHIFT;
    TRY(run_without_excessive_delays(t));
    t->attempt.shift = 0;
    TRY(find_fixings(t->factor, &count, t->demoted));
    demote(t, count);
    return SPICA_OK;
}

/* Demotes the "fixings": the variables in which verification found null vectors to be large. They
 * replace those demoted so far if they cover all null vectors, and otherwise join them. */
static spica_status demote_fixings(struct remedies *t)
{
    const struct finding *finding = &t->verification.finding;
    int32_t count = finding->fixes_all ? 0 : t->attempt.demotions;
    TRY(make_room(t));
    for (int32_t f = 0; f < finding->fixings; f++) {
        int32_t k = 0;
        while (k < count && t->demoted[k] != finding->fixing[f])
            k++;
        t->demoted[k] = finding->fixing[f];
        count += k == count;
    }
    demote(t, count);
    return SPICA_OK;
}

/* Makes later attempts scale in neutral units and, if they did so already, without the constraints
 * that are now zero pivots. Variables that were demoted under the old scaling are released. */
static spica_status change_units(struct remedies *t)
{
    t->attempt.demotions = t->rounds = 0;
    t->attempt.zero_tolerance = settings_zero_tolerance(&t->factor->settings);
    if (t->rescalings++ > 0)
        return mark_redundant_constraints(t->factor, t->redundant);
    t->redundant = allocate_zeroed(t->factor->analysis->pattern.n, sizeof *t->redundant);
    return t->redundant ? SPICA_OK : SPICA_ERROR_MEMORY;
}

static void give_up_demoting(struct remedies *t)
{
    t->attempt.demotions = 0;
    t->rounds = MOST_ROUNDS_OF_DEMOTION;
}

/* The last remedy: raises the threshold, for a doubt that large entries of L may have caused.
 * Returns false if it does not apply. */
static bool try_high_threshold(struct remedies *t)
{
    const enum doubt doubt = t->verification.finding.doubt;
    const bool applies = is_grounded(doubt) && doubt != DOUBT_NO_GAP &&
                         t->factor->tally.largest > HARMLESS_L && may_raise_threshold(t);
    if (applies)
        t->attempt.threshold = HIGH_THRESHOLD;
    return applies;
}

/* Changes the next attempt, or sets `done` if nothing is wrong or nothing is left to try. */
static spica_status choose_remedy(struct remedies *t, bool *done)
{
    spica_factor *factor = t->factor;
    const enum doubt doubt = t->verification.finding.doubt;
    const bool has_grown = t->verification.has_grown;
    if ((factor->tally.zero > 0 || is_grounded(doubt)) && matching_may_help(t))
        factor->needs_matching = true;
    else if (has_grown && may_raise_threshold(t))
        t->attempt.threshold = HIGH_THRESHOLD;
    else if (has_grown)
        return demote_all_zeros(t);
    else if (suspects_scaling(t) && may_rescale(t))
        return change_units(t);
    else if (doubt == DOUBT_MISSED_ZERO && may_demote(t))
        return demote_fixings(t);
    else if ((doubt == DOUBT_MISSED_ZERO || doubt == DOUBT_FALSE_ZERO) && t->attempt.demotions > 0)
        give_up_demoting(t);
    else if (doubt == DOUBT_FALSE_ZERO && factor_chooses_zeros(factor) &&
             t->attempt.zero_tolerance > DEMOTION * DEMOTION)
        t->attempt.zero_tolerance = DEMOTION * DEMOTION;
    else
        *done = !try_high_threshold(t);
    return SPICA_OK;
}

/* The main loop: attempt, verify, and choose a remedy. */
static spica_status treat(struct remedies *t)
{
    spica_factor *factor = t->factor;
    if (factor->matched)
        TRY(factor_switch(factor, factor->matched, t->a));
    if (may_change_ordering(factor, ORDERING_MATCHING))
        TRY(reorder(factor, t->a));
    for (bool done = false; !done;) {
        TRY(run_without_excessive_delays(t));
        if (factor->tally.zero > 0 && matching_may_help(t)) {
            factor->needs_matching = true;
            continue;
        }
        TRY(verify(t));
        TRY(choose_remedy(t, &done));
    }
    return SPICA_OK;
}

spica_status factor_indefinite(spica_factor *factor, const spica_matrix *a, struct finding *finding)
{
    struct remedies t = {factor, a,
                         .attempt = {.threshold = factor->settings.threshold,
                                     .zero_tolerance = settings_zero_tolerance(&factor->settings)}};
    const spica_status status = treat(&t);
    *finding = t.verification.finding;
    free(t.demoted);
    free(t.redundant);
    return status;
}
