/* Prints one JSON object on standard output, member by member. Each function with a `key` adds one
 * member, and is called between json_begin() and json_end(). */
#ifndef SPICA_CLI_JSON_H
#define SPICA_CLI_JSON_H

#include <stdbool.h>
#include <stddef.h>

/* Opens the object with its first member, "status". */
void json_begin(const char *status);
void json_end(void);

/* Whether an object has been printed. */
bool json_has_ended(void);

/* Adds a string. Bytes that are not UTF-8 become U+FFFD. */
void json_text(const char *key, const char *text);

/* These add a number, or null if it is not finite. The second prints no fraction. */
void json_real(const char *key, double value);
void json_integer(const char *key, double value);

/* Adds `count` whole numbers: as an object with the given names or, if `names` is null, as an
 * array. */
void json_integers(const char *key, int count, const char *const *names, const double *values);

/* Adds an array of `count` numbers, at least one, that lie `stride` bytes apart. */
void json_reals(const char *key, int count, const double *first, size_t stride);

/* These add an array of objects. json_next_object() opens an object with a text member, and the
 * members added after it go into that object. Such arrays cannot be nested. */
void json_begin_array(const char *key);
void json_next_object(const char *key, const char *text);
void json_end_array(void);

#endif
