/* Sets and reads options by name: converts between text and the fields of struct settings, as
 * option_table.h describes them. It also holds the public entry points of the options object. */
#include "lib/api/options.h"

#include "base/memory.h"
#include "base/spelling.h"
#include "base/status.h"
#include "lib/api/option_table.h"
#include "lib/api/state.h"
#include "lib/api/text.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

/* Writes the option's word number `index`, from 0, to `word`, of SPICA_TEXT_SIZE bytes. Returns
 * whether there is such a word; a placeholder such as N is not one. */
static bool word_of(const struct option_entry *option, int index, char *word)
{
    const char *next = option->description.values;
    if (option->type == OPTION_SCHEDULER && index > 0)
        return runtime_scheduler(index - 1) &&
               snprintf(word, SPICA_TEXT_SIZE, "%s", runtime_scheduler(index - 1));
    for (; index > 0 && strchr(next, '|'); index--)
        next = strchr(next, '|') + 1;
    snprintf(word, SPICA_TEXT_SIZE, "%.*s", (int)strcspn(next, "|"), next);
    return index == 0 && (option->type == OPTION_WORD || strchr(next, '|'));
}

/* Looks an option up. For an unknown name, the message suggests a similar one if there is any. */
static spica_status find_option(const char *name, const struct option_entry **option)
{
    if (!name)
        return FAIL(SPICA_ERROR_ARGUMENT, "the option's name is null");
    for (int i = 0; (*option = option_entry(i)); i++)
        if (strcmp((*option)->description.name, name) == 0)
            return SPICA_OK;
    struct spelling spelling = {.typed = name};
    for (int i = 0; option_entry(i); i++)
        spelling_consider(&spelling, option_entry(i)->description.name);
    if (spelling.nearest)
        return FAIL(SPICA_ERROR_ARGUMENT, "there is no option \"%.80s\"; did you mean %s?", name,
                    spelling.nearest);
    return FAIL(SPICA_ERROR_ARGUMENT, "there is no option \"%s\"", name);
}

/* Fails with a message that lists what the option accepts. */
static spica_status refuse(const struct option_entry *option, const char *value)
{
    char accepted[SPICA_TEXT_SIZE] = "";
    char word[SPICA_TEXT_SIZE];
    for (int i = 0; word_of(option, i, word); i++)
        append_word(accepted, word);
    if (option->type == OPTION_INTEGER || option->type == OPTION_REAL) {
        snprintf(word, sizeof word, "%s%s from %.10g to %.10g", accepted[0] ? "or " : "",
                 option->type == OPTION_REAL ? "a number" : "a whole number", option->least,
                 option->most);
        append_word(accepted, word);
    }
    return FAIL(SPICA_ERROR_ARGUMENT, "%s cannot be \"%s\"; it takes: %s", option->description.name,
                value, accepted);
}

/* The value that stands for an integer option's first word. Later words count down from it. */
static int first_word(const struct option_entry *option)
{
    return option->least > 0 ? SIZE_AUTO : COUNT_AUTO;
}

/* Parses `value` into the option's field, which a failure leaves unchanged. */
static spica_status store(struct settings *settings, const struct option_entry *option,
                          const char *value)
{
    void *field = (char *)settings + option->offset;
    char word[SPICA_TEXT_SIZE];
    for (int i = 0; word_of(option, i, word); i++) {
        if (strcmp(word, value) == 0) {
            if (option->type == OPTION_REAL)
                *(double *)field = REAL_AUTO;
            else
                *(int *)field = option->type == OPTION_INTEGER ? first_word(option) - i : i;
            return SPICA_OK;
        }
    }
    double number;
    if (!parse_number(value, &number) || number < option->least || number > option->most)
        return refuse(option, value);
    if (option->type == OPTION_REAL)
        *(double *)field = number;
    else if (option->type == OPTION_INTEGER && number == floor(number))
        *(int *)field = (int)number;
    else
        return refuse(option, value);
    return SPICA_OK;
}

spica_status settings_set(struct settings *settings, spica_scope earliest, const char *name,
                          const char *value)
{
    const struct option_entry *option;
    TRY(find_option(name, &option));
    if (!value)
        return FAIL(SPICA_ERROR_ARGUMENT, "the value for %s is null", name);
    if (option->description.scope < earliest)
        return FAIL(SPICA_ERROR_ARGUMENT, "%s cannot change without a new analysis", name);
    return store(settings, option, value);
}

void settings_copy_scope(struct settings *to, const struct settings *from, spica_scope scope)
{
    const struct option_entry *option;
    for (int i = 0; (option = option_entry(i)); i++)
        if (option->description.scope == scope)
            memcpy((char *)to + option->offset, (const char *)from + option->offset,
                   option->type == OPTION_REAL ? sizeof(double) : sizeof(int));
}

static struct settings defaults;

static void set_defaults(void)
{
    for (int i = 0; option_entry(i); i++)
        store(&defaults, option_entry(i), option_entry(i)->description.initial);
}

struct settings options_settings(const spica_options *options)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, set_defaults);
    return options ? options->settings : defaults;
}

spica_status spica_options_create(spica_options **options)
{
    TRY(require(options, "the place for the options"));
    *options = allocate(1, sizeof **options);
    if (!*options)
        return SPICA_ERROR_MEMORY;
    **options = (spica_options){.settings = options_settings(NULL)};
    return SPICA_OK;
}

void spica_options_free(spica_options *options)
{
    if (options) {
        free(options->order.item);
        free(options->schur.item);
    }
    free(options);
}

spica_status spica_options_set(spica_options *options, const char *name, const char *value)
{
    TRY(require(options, "the options object"));
    return settings_set(&options->settings, SPICA_SCOPE_SYSTEM, name, value);
}

spica_status spica_options_set_number(spica_options *options, const char *name, double value)
{
    char text[SPICA_TEXT_SIZE];
    format_number(value, text);
    return spica_options_set(options, name, text);
}

spica_status settings_get(const struct settings *settings, const char *name, char *text,
                          size_t size)
{
    const struct option_entry *option;
    TRY(find_option(name, &option));
    const void *field = (const char *)settings + option->offset;
    char value[SPICA_TEXT_SIZE];
    if (option->type == OPTION_REAL && *(const double *)field == REAL_AUTO)
        word_of(option, 0, value);
    else if (option->type == OPTION_REAL)
        format_number(*(const double *)field, value);
    else if (option->type != OPTION_INTEGER)
        word_of(option, *(const int *)field, value);
    else if (!word_of(option, first_word(option) - *(const int *)field, value))
        format_number(*(const int *)field, value);
    return deliver_text(value, text, size);
}

spica_status spica_options_get(const spica_options *options, const char *name, char *text,
                               size_t size)
{
    const struct settings settings = options_settings(options);
    return settings_get(&settings, name, text, size);
}

/* Replaces the list by a copy of `items`, or by none if that is null. A failure keeps the old list.
 * `what` names the count in the message. */
static spica_status set_list(struct variable_list *list, const char *what, int64_t count,
                             const int32_t *items)
{
    if (count < 0)
        return FAIL(SPICA_ERROR_ARGUMENT, "%s is negative", what);
    int32_t *copy = NULL;
    if (items) {
        copy = allocate(count, sizeof *copy);
        if (!copy)
            return SPICA_ERROR_MEMORY;
        memcpy(copy, items, count * sizeof *copy);
    }
    free(list->item);
    *list = (struct variable_list){count, copy};
    return SPICA_OK;
}

spica_status spica_options_set_order(spica_options *options, int64_t n, const int32_t *order)
{
    TRY(require(options, "the options object"));
    return set_list(&options->order, "the order's length", n, order);
}

spica_status spica_options_set_schur(spica_options *options, int64_t m, const int32_t *variables)
{
    TRY(require(options, "the options object"));
    return set_list(&options->schur, "the number of Schur variables", m, variables);
}

spica_status spica_options_set_progress(spica_options *options, spica_progress progress,
                                        void *context)
{
    TRY(require(options, "the options object"));
    options->settings.progress = (struct progress){progress, context};
    return SPICA_OK;
}
