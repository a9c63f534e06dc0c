/* Creates and frees the objects behind `akeep` handles. A list of the live ones lets ma97_analyse
 * tell a handle that it should free from an uninitialised variable. */
#include "symbolic.h"

#include "options.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* Guards `live`, `created`, and the fields `home` and `next` of every live handle. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct symbolic *live;
static uint64_t created;

/* Checks only what is needed to copy the pattern safely. The analysis checks the rest. */
static bool check_pattern(int n, const int *ptr, const int *row, int base,
                          const struct ma97_control *control)
{
    if (n < 0)
        return REFUSE(control, "the order is %d, which is negative", n);
    if (!ptr || !row)
        return REFUSE(control, "ptr or row is null");
    if (ptr[0] != base)
        return REFUSE(control, "ptr starts at %d, not at %d", ptr[0], base);
    for (int j = 0; j < n; j++)
        if (ptr[j + 1] < ptr[j])
            return REFUSE(control, "ptr decreases after column %d", j + base);
    return true;
}

struct symbolic *symbolic_create(int n, const int *ptr, const int *row,
                                 const struct ma97_control *control)
{
    const int base = control->f_arrays != 0;
    if (!check_pattern(n, ptr, row, base, control))
        return NULL;
    const size_t offsets = (size_t)n + 1, entries = ptr[n] - base;
    struct symbolic *symbolic = calloc(1, sizeof *symbolic + (offsets + entries) * sizeof *row);
    if (!symbolic) {
        report_error(control, "out of memory");
        return NULL;
    }
    symbolic->pattern = (spica_matrix){
        .n = n,
        .columns = memcpy(symbolic->indices, ptr, offsets * sizeof *ptr),
        .rows = memcpy(symbolic->indices + offsets, row, entries * sizeof *row),
        .base = base,
    };
    symbolic->ordering = control->ordering;

    pthread_mutex_lock(&lock);
    symbolic->serial = ++created;
    symbolic->next = live;
    live = symbolic;
    pthread_mutex_unlock(&lock);

    if (succeeded(control, spica_options_create(&symbolic->options)) &&
        options_fill(symbolic->options, control))
        return symbolic;
    symbolic_free(symbolic);
    return NULL;
}

void symbolic_free(struct symbolic *symbolic)
{
    if (!symbolic)
        return;
    pthread_mutex_lock(&lock);
    struct symbolic **link = &live;
    while (*link != symbolic)
        link = &(*link)->next;
    *link = symbolic->next;
    pthread_mutex_unlock(&lock);
    spica_analysis_free(symbolic->analysis);
    spica_options_free(symbolic->options);
    free(symbolic);
}

bool symbolic_wants_values(const struct symbolic *symbolic)
{
    char ordering[SPICA_TEXT_SIZE] = "";
    spica_options_get(symbolic->options, "ordering", ordering, sizeof ordering);
    return strcmp(ordering, "auto") == 0 || strcmp(ordering, "matching") == 0;
}

bool symbolic_analyse(struct symbolic *symbolic, const double *values,
                      const struct ma97_control *control)
{
    spica_matrix a = symbolic->pattern;
    a.values = values;
    return symbolic->analysis ||
           succeeded(control, spica_analyse(&a, symbolic->options, &symbolic->analysis));
}

void symbolic_settle(void **akeep)
{
    struct symbolic *symbolic = *akeep;
    pthread_mutex_lock(&lock);
    symbolic->home = akeep;
    pthread_mutex_unlock(&lock);
}

struct symbolic *symbolic_settled_in(void **akeep)
{
    pthread_mutex_lock(&lock);
    struct symbolic *symbolic = live;
    while (symbolic && !(symbolic->home == akeep && symbolic == *akeep))
        symbolic = symbolic->next;
    pthread_mutex_unlock(&lock);
    return symbolic;
}
