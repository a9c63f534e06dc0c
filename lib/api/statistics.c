/* The public entry points that read a statistic by name, as a number or as text. The statistics
 * themselves are in statistic_table.c. */
#include "lib/api/state.h"
#include "lib/api/statistic_table.h"
#include "lib/api/text.h"

#include <stdio.h>
#include <string.h>

/* Checks that the query has the sources that the statistic's scope needs. For a statistic of a
 * solve it copies the latest report, under a lock, since other threads may be solving. */
static spica_status prepare(struct query *query, const spica_description *statistic)
{
    const bool answerable =
        statistic->scope == SPICA_SCOPE_SYSTEM
            ? !query->analysis
            : query->factor || (query->analysis && statistic->scope == SPICA_SCOPE_ANALYSIS);
    if (!answerable)
        return FAIL(SPICA_ERROR_ARGUMENT, "%s is a statistic of %s", statistic->name,
                    statistic->scope == SPICA_SCOPE_SYSTEM     ? "the system"
                    : statistic->scope == SPICA_SCOPE_ANALYSIS ? "an analysis"
                                                               : "a factor");
    if (statistic->scope >= SPICA_SCOPE_FACTOR)
        TRY(require_ready(query->factor));
    if (statistic->scope != SPICA_SCOPE_SOLVE)
        return SPICA_OK;
    struct solve_cache *cache = query->factor->cache;
    pthread_mutex_lock(&cache->lock);
    const bool solved = cache->solved;
    query->solve = cache->latest;
    pthread_mutex_unlock(&cache->lock);
    return solved ? SPICA_OK : FAIL(SPICA_ERROR_STATE, "%s needs a solve first", statistic->name);
}

/* Reads the statistic `name` into the query, and sets `*type` to "integer", "real" or "text". */
static spica_status ask(struct query *query, const char *name, const char **type)
{
    TRY(require(name, "the statistic's name"));
    const struct statistic_entry *entry;
    for (int i = 0; (entry = statistic_entry(i)); i++) {
        if (strcmp(entry->description.name, name) == 0) {
            TRY(prepare(query, &entry->description));
            entry->read(query);
            *type = entry->description.values;
            return query->status;
        }
    }
    return FAIL(SPICA_ERROR_ARGUMENT, "there is no statistic \"%s\"", name);
}

static spica_status get_number(struct query query, const char *name, double *value)
{
    const char *type;
    TRY(require(value, "the place for the value"));
    TRY(ask(&query, name, &type));
    if (strcmp(type, "text") == 0)
        return FAIL(SPICA_ERROR_ARGUMENT, "%s is text, not a number", name);
    *value = query.number;
    return SPICA_OK;
}

static spica_status get_text(struct query query, const char *name, char *text, size_t size)
{
    const char *type;
    TRY(ask(&query, name, &type));
    if (strcmp(type, "integer") == 0)
        snprintf(query.text, sizeof query.text, "%.0f", query.number);
    else if (strcmp(type, "real") == 0)
        format_number(query.number, query.text);
    return deliver_text(query.text, text, size);
}

spica_status spica_system_statistic(const char *name, double *value)
{
    return get_number((struct query){0}, name, value);
}

spica_status spica_system_statistic_text(const char *name, char *text, size_t size)
{
    return get_text((struct query){0}, name, text, size);
}

spica_status spica_analysis_statistic(const spica_analysis *analysis, const char *name,
                                      double *value)
{
    TRY(require(analysis, "the analysis"));
    return get_number((struct query){.analysis = analysis}, name, value);
}

spica_status spica_analysis_statistic_text(const spica_analysis *analysis, const char *name,
                                           char *text, size_t size)
{
    TRY(require(analysis, "the analysis"));
    return get_text((struct query){.analysis = analysis}, name, text, size);
}

spica_status spica_factor_statistic(const spica_factor *factor, const char *name, double *value)
{
    TRY(require(factor, "the factor"));
    return get_number((struct query){.analysis = factor->analysis, .factor = factor}, name, value);
}

spica_status spica_factor_statistic_text(const spica_factor *factor, const char *name, char *text,
                                         size_t size)
{
    TRY(require(factor, "the factor"));
    return get_text((struct query){.analysis = factor->analysis, .factor = factor}, name, text,
                    size);
}
