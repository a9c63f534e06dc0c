/* One JSON object, printed on standard output member by member. */
#ifndef SPICA_CLI_JSON_H
#define SPICA_CLI_JSON_H

#include <stddef.h>

/* Opens the object with its first member, "status". */
void json_begin(const char *status);
void json_end(void);

/* Bytes that are not UTF-8 become U+FFFD. */
void json_text(const char *key, const char *text);

/* A number that is not finite becomes null. */
void json_real(const char *key, double value);
void json_integer(const char *key, double value);

/* Whole numbers as an array or, given their names, as an object. */
void json_integers(const char *key, int count, const char *const *names, const double *values);

/* An array of one or more numbers that lie `stride` bytes apart. */
void json_reals(const char *key, int count, const double *first, size_t stride);

/* An array of objects. Each opens with a text member, and takes all members until the next. */
void json_begin_array(const char *key);
void json_next_object(const char *key, const char *text);
void json_end_array(void);

#endif
