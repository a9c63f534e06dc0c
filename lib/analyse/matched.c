/* Decides whether to order by a matching, and prepares the pairs for that ordering. The method is
 * that of Duff and Pralet, "Strategies for scaling and pivoting for sparse symmetric indefinite
 * problems" (2005). The matching and its pairs come from lib/scale/scale.h. */
#include "lib/analyse/matched.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/status.h"
#include "lib/matrix/values.h"
#include "lib/matrix/view.h"

/* ordering=auto computes a matching if more than the share MANY of the variables have a zero
 * diagonal. It then orders by the matching if more than that share are in pairs whose scaled
 * diagonals are both below WEAK. Neither variable of such a pair can be a pivot alone. Where one
 * can, the plain ordering often puts it first, with much less fill. */
static const double MANY = 0.05;
static const double WEAK = 0.0625;

/* It also computes a matching if more than the share MANY_TINY of the variables i have an entry
 * a(i,j) with both |a(i,i)| and |a(j,j)| below TINY |a(i,j)|. */
static const double MANY_TINY = 0.25, TINY = 0.02;

/* A copy of the caller's matrix in the natural order, with its matching and the pairs from that. */
struct matched {
    struct graph graph;
    struct pattern pattern;
    double *values;
    struct scaling scaling;
    int32_t *partner;
};

/* Whether a matching is worth computing: many diagonal entries are zero, or are tiny at both ends
 * of an off-diagonal entry. One end alone, as in a regularized saddle point, is no reason.
 * Duplicates may make a diagonal entry seem larger than it is, which only spoils a guess.
 * `diagonal` is workspace of 2 n zeros. */
static bool has_many_small_diagonals(const spica_matrix *a, double *diagonal)
{
    struct view_walk walk;
    double *largest = diagonal + a->n; /* each variable's largest entry off the diagonal */
    for (view_begin(&walk, a); view_next(&walk);) {
        for (int32_t e = 0; e < walk.count; e++) {
            const int32_t i = walk.row[e], j = walk.column[e];
            const double size = fabs(a->values[walk.first + e]);
            if (i == j) {
                diagonal[i] += size;
            } else {
                largest[i] = max_real(largest[i], size);
                largest[j] = max_real(largest[j], size);
            }
        }
    }
    int64_t zero = 0, tiny = 0, weak = 0;
    for (int32_t v = 0; v < a->n; v++) {
        zero += diagonal[v] == 0;
        tiny += diagonal[v] < TINY * largest[v];
    }
    if ((double)zero > MANY * (double)a->n)
        return true;
    if ((double)tiny <= MANY_TINY * (double)a->n) /* this spares most matrices a second pass */
        return false;
    for (view_begin(&walk, a); view_next(&walk);) {
        for (int32_t e = 0; e < walk.count; e++) {
            double *const ends[] = {&diagonal[walk.row[e]], &diagonal[walk.column[e]]};
            const double bound = TINY * fabs(a->values[walk.first + e]);
            if (fabs(*ends[0]) >= bound || fabs(*ends[1]) >= bound)
                continue;
            for (int k = 0; k < 2; k++) { /* the sign marks those that have been counted */
                weak += !signbit(*ends[k]);
                *ends[k] = -fabs(*ends[k]);
            }
        }
    }
    return (double)weak > MANY_TINY * (double)a->n;
}

/* Sets `*matches` to whether the analysis should compute a matching. */
static spica_status choose_matching(const spica_matrix *a, const struct settings *settings,
                                    bool *matches)
{
    *matches = settings->ordering == ORDERING_MATCHING;
    if (settings->ordering != ORDERING_AUTO)
        return SPICA_OK;
    double *diagonal = allocate_zeroed(2 * a->n, sizeof *diagonal);
    if (!diagonal)
        return SPICA_ERROR_MEMORY;
    *matches = has_many_small_diagonals(a, diagonal);
    free(diagonal);
    return SPICA_OK;
}

static bool has_many_weak_pairs(const struct matched *m)
{
    int32_t weak = 0;
    for (int32_t i = 0; i < m->pattern.n; i++) {
        const int32_t pair[] = {i, m->partner[i]};
        bool both = pair[1] >= 0;
        for (int k = 0; both && k < 2; k++) {
            const double scale = m->scaling.scale[pair[k]];
            both = fabs(m->values[m->pattern.start[pair[k]]]) * scale * scale < WEAK;
        }
        weak += both;
    }
    return weak > MANY * m->pattern.n;
}

/* Builds the graph of `a`, and its pattern in the natural order. */
static spica_status fill_pattern(const spica_matrix *a, struct graph *graph,
                                 struct pattern *pattern)
{
    pattern->n = (int32_t)a->n;
    pattern->order = allocate(a->n, sizeof *pattern->order);
    pattern->position = allocate(a->n, sizeof *pattern->position);
    if (!pattern->order || !pattern->position)
        return SPICA_ERROR_MEMORY;
    for (int32_t v = 0; v < a->n; v++)
        pattern->order[v] = pattern->position[v] = v;
    TRY(graph_from_view(a, graph));
    return pattern_fill(pattern, graph);
}

/* Fills `m`, which starts as zeros. The Schur variables take no part in the matching. */
static spica_status match_view(const spica_matrix *a, const struct schur *schur, struct matched *m)
{
    TRY(fill_pattern(a, &m->graph, &m->pattern));
    TRY(scaling_create(&m->scaling, m->pattern.n));
    m->values = allocate(pattern_slots(&m->pattern), sizeof *m->values);
    m->partner = allocate(a->n, sizeof *m->partner);
    if (!m->values || !m->partner)
        return SPICA_ERROR_MEMORY;
    TRY(values_load(&m->pattern, a, 1, m->values));
    if (schur->count > 0)
        schur_cut_values(schur, &m->pattern, m->values, m->values);
    const struct symmetric matrix = pattern_matrix(&m->pattern, m->values);
    TRY(scale_by_matching(&matrix, &m->scaling));
    return matching_pairs(&matrix, &m->scaling, m->partner);
}

/* Stores a copy of the matching in the analysis, so that its factors need not compute it. The
 * anchors (see struct scaling) are translated from slots of `old` to slots of the analysis's
 * pattern. */
static spica_status keep_matching(spica_analysis *analysis, const struct scaling *matching,
                                  const struct pattern *old)
{
    TRY(scaling_create(&analysis->matching, old->n));
    scaling_copy(matching, &analysis->matching, old->n);
    for (int32_t k = 0; k < old->n; k++) {
        for (int64_t slot = old->start[k]; slot < old->start[k + 1]; slot++) {
            const int32_t ends[] = {old->order[k], old->variable[slot]};
            for (int e = 0; e < 2; e++)
                if (matching->anchor[ends[e]] == slot)
                    analysis->matching.anchor[ends[e]] =
                        pattern_find(&analysis->pattern, ends[0], ends[1]);
        }
    }
    return SPICA_OK;
}

static spica_status analyse_matched(const spica_matrix *a, const struct settings *settings,
                                    struct guide guide, struct matched *m,
                                    spica_analysis **analysis)
{
    const double start = clock_seconds();
    TRY(match_view(a, &guide.schur, m));
    const bool pairs = settings->ordering == ORDERING_MATCHING || has_many_weak_pairs(m);
    guide.partner = pairs ? m->partner : NULL;
    guide.graph = &m->graph;
    TRY(analysis_make(a, settings, guide, analysis));
    TRY(keep_matching(*analysis, &m->scaling, &m->pattern));
    (*analysis)->seconds = clock_seconds() - start;
    return SPICA_OK;
}

spica_status analyse_view(const spica_matrix *a, const struct settings *settings,
                          struct guide guide, spica_analysis **analysis)
{
    bool matches = false;
    if (!guide.order && a->values && settings->kind != KIND_SPD)
        TRY(choose_matching(a, settings, &matches));
    if (!matches)
        return analysis_make(a, settings, guide, analysis);
    struct matched m = {0};
    const spica_status status = analyse_matched(a, settings, guide, &m, analysis);
    graph_free(&m.graph);
    pattern_free(&m.pattern);
    scaling_free(&m.scaling);
    free(m.values);
    free(m.partner);
    if (status < 0) {
        analysis_release(*analysis);
        *analysis = NULL;
    }
    return status;
}

/* The new pattern was made from the slots of `old`, so its `slot` array maps old slots to new ones.
 * Composes the two maps, so that it maps the caller's entries to new slots. */
static spica_status inherit_entries(struct pattern *pattern, const struct pattern *old)
{
    const bool known = pattern->slot && old->slot;
    uint32_t *slot = known ? allocate(old->entries, sizeof *slot) : NULL;
    if (known && !slot)
        return SPICA_ERROR_MEMORY;
    for (int64_t e = 0; known && e < old->entries; e++)
        slot[e] = pattern->slot[old->slot[e]];
    free(pattern->slot);
    pattern->slot = slot;
    pattern->entries = old->entries;
    pattern->distinct = old->distinct;
    pattern->hash = old->hash;
    pattern->base = old->base;
    return SPICA_OK;
}

/* A progress callback that reports every step of the new analysis to the caller's callback as the
 * start of the factorization. */
static int as_factor_phase(void *context, const char *phase, double done)
{
    (void)phase;
    (void)done;
    return progress_report(*(const struct progress *)context, "factor", 0) < 0;
}

spica_status analyse_again(const spica_analysis *old, const double *values,
                           const struct scaling *matching, struct progress progress,
                           spica_analysis **analysis)
{
    const struct pattern *pattern = &old->pattern;
    const struct symmetric matrix = pattern_matrix(pattern, values);
    int32_t *partner = allocate(pattern->n + pattern_slots(pattern), sizeof *partner);
    if (!partner)
        return SPICA_ERROR_MEMORY;
    int32_t *column = partner + pattern->n;
    for (int32_t k = 0; k < pattern->n; k++)
        for (int64_t slot = pattern->start[k]; slot < pattern->start[k + 1]; slot++)
            column[slot] = pattern->order[k];
    const spica_matrix a = {pattern->n, pattern_slots(pattern),   pattern->variable,
                            column,     .layout = SPICA_TRIPLETS, .triangle = SPICA_EITHER};
    struct settings settings = old->settings;
    settings.progress = (struct progress){as_factor_phase, &progress};

    *analysis = NULL;
    spica_status status = matching_pairs(&matrix, matching, partner);
    if (status == SPICA_OK)
        status = analysis_make(&a, &settings,
                               (struct guide){.partner = partner, .schur = old->schur}, analysis);
    free(partner);
    if (status == SPICA_OK) {
        (*analysis)->settings = old->settings;
        (*analysis)->seconds = old->seconds;
        status = inherit_entries(&(*analysis)->pattern, pattern);
    }
    if (status == SPICA_OK)
        status = keep_matching(*analysis, matching, pattern);
    if (status < 0)
        analysis_release(*analysis);
    return status;
}
