/* The options object, and access by name to the fields of struct settings. */
#ifndef SPICA_LIB_API_OPTIONS_H
#define SPICA_LIB_API_OPTIONS_H

#include "lib/settings.h"

/* A list of variables, counted from the matrix's base. `item` is the options object's own copy of
 * the caller's array, or null if none was given. */
struct variable_list {
    int64_t count;
    int32_t *item;
};

struct spica_options {
    struct settings settings;
    struct variable_list order, schur; /* the elimination order, and the Schur block's variables */
};

/* Returns a copy of the settings of `options`, or the defaults if it is null. */
struct settings options_settings(const spica_options *options);

/* Sets the option `name` from text. It refuses an option that a phase before `earliest` reads,
 * since that phase is over. A failure leaves the settings unchanged. */
spica_status settings_set(struct settings *settings, spica_scope earliest, const char *name,
                          const char *value);

/* Writes the option's value to `text`, of `size` bytes, in a form that settings_set() accepts. A
 * failure leaves `text` unchanged. */
spica_status settings_get(const struct settings *settings, const char *name, char *text,
                          size_t size);

/* Copies the options that the phase `scope` is the first to read, and no others. */
void settings_copy_scope(struct settings *to, const struct settings *from, spica_scope scope);

#endif
