/* Options by name. */
#ifndef SPICA_LIB_API_OPTIONS_H
#define SPICA_LIB_API_OPTIONS_H

#include "lib/settings.h"

/* A copy of the caller's variables, or null. */
struct variable_list {
    int64_t count;
    int32_t *item;
};

struct spica_options {
    struct settings settings;
    struct variable_list order, schur;
};

/* The settings of `options`, or the defaults if it is null. */
struct settings options_settings(const spica_options *options);

/* Sets an option from text, unless its scope is before `earliest`. */
spica_status settings_set(struct settings *settings, spica_scope earliest, const char *name,
                          const char *value);
spica_status settings_get(const struct settings *settings, const char *name, char *text,
                          size_t size);

/* Copies the options that one phase is the first to read. */
void settings_copy_scope(struct settings *to, const struct settings *from, spica_scope scope);

#endif
