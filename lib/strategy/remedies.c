/* symptom                        remedies, in order
 *
 * excessive delays              the matching scaling; the matching ordering
 * zeros or doubt                 the matching scaling: equilibration can leave a block tiny
 * null vectors that grow         a high threshold; demoting the variables where they are largest
 * a zero pivot that is false     no zero tolerance to speak of
 * a null vector without a pivot  demoting the variables where it is largest
 * refinement that diverges, or   a high threshold
 * either of those two persisting
 *
 * The factor keeps a new scaling or ordering. The other remedies hold for one set of values. */
#include "lib/strategy/remedies.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/analyse/matched.h"
#include "lib/distribute/broadcast.h"
#include "lib/strategy/attempt.h"

enum { MOST_ROUNDS_OF_DEMOTION = 4 };

static const double HIGH_THRESHOLD = 0.5, DEMOTING_THRESHOLD = 0.01;

/* With a smaller scaled diagonal entry than this, a matching may differ from equilibration. */
static const double SMALL_DIAGONAL = 0x1p-6;

/* The most that a solve may amplify rounding errors through the choice of zero pivots. */
static const double MOST_GROWTH = 1e4;

/* An |l| up to this is not to blame for errors. */
static const double HARMLESS_L = 10;

/* A larger pivot than this is not just set to zero, since it would stand for its vector badly. */
static const double LARGEST_ZERO = 1e-6;

/* The shift under which inverse iteration finds the null vectors, and the multiplications that
 * orthogonalizing more than a few of them may take. */
static const double SHIFT = 0x1p-30, MOST_DENSE_WORK = 2e9;

struct remedies {
    spica_factor *factor;
    const spica_matrix *a;
    struct attempt attempt;
    struct verification verification;
    int32_t *demoted; /* room for all variables, or null */
    int rounds;       /* of demotion */
};

static bool may_change_scaling(const spica_factor *factor)
{
    return factor->settings.scaling == SCALING_AUTO &&
           scaling_for_ldlt(factor) == SCALING_EQUILIBRATE;
}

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

static spica_status run_without_excessive_delays(struct remedies *t)
{
    spica_factor *factor = t->factor;
    for (;;) {
        t->attempt.may_give_up =
            may_change_scaling(factor) || may_change_ordering(factor, ORDERING_AUTO);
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

/* Has the next attempt demote the first `count` variables of the list, and drop only those. */
static void demote(struct remedies *t, int32_t count)
{
    t->attempt.demoted = t->demoted;
    t->attempt.demotions = count;
    t->attempt.threshold = fmax(t->factor->settings.threshold, DEMOTING_THRESHOLD);
    t->attempt.zero_tolerance = DEMOTION * DEMOTION;
    t->verification.thorough = true;
    t->rounds++;
}

/* The factor's own null vectors have grown beyond use, so those of a shifted matrix are taken. */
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

static void give_up_demoting(struct remedies *t)
{
    t->attempt.demotions = 0;
    t->rounds = MOST_ROUNDS_OF_DEMOTION;
}

/* The last remedy, for a doubt that large entries of L may have caused. False if it does not apply.
 */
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
    return status;
}
