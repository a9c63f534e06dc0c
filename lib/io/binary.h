/* Reads arrays of numbers from a binary file that is held in memory. The structs here point into
 * that memory, and own nothing. */
#ifndef SPICA_LIB_IO_BINARY_H
#define SPICA_LIB_IO_BINARY_H

#include "lib/io/entries.h"

/* The `size` bytes that start at `at`. */
struct bytes {
    const uint8_t *at;
    int64_t size;
};

/* Moves the first `count` items of `size` bytes from `from` to `taken`. Returns false, and changes
 * neither, if there are fewer or `count` is negative. */
bool take_bytes(struct bytes *from, int64_t count, int size, struct bytes *taken);

/* The unsigned integer of `size` bytes, at most 8, that is stored at `at`. */
uint64_t unsigned_at(const uint8_t *at, int size, bool big_endian);

struct number_type {
    char kind; /* 'f' for reals of 4 or 8 bytes; 'i' and 'u' for signed and unsigned integers */
    int size;
    bool big_endian;
};

struct numbers {
    struct number_type type;
    int64_t count;
    const uint8_t *at;
};

/* As take_bytes(), for `count` numbers of a type. After a failure `numbers` must not be used. */
bool take_numbers(struct bytes *from, int64_t count, struct number_type type,
                  struct numbers *numbers);

/* Both return item k, without checking k. whole_at() needs an integer type, and caps an unsigned
 * value at INT64_MAX. real_at() converts any type. */
int64_t whole_at(const struct numbers *numbers, int64_t k);
double real_at(const struct numbers *numbers, int64_t k);

/* Adds entry (i, j), counted from 0; `in` only names the file in messages. Fails if it lies outside
 * the list's shape or is not finite. If `dense` is set, zeros are skipped as in
 * entries_add_dense(). */
spica_status add_binary_entry(struct entries *list, const struct lines *in, int64_t i, int64_t j,
                              double value, bool dense);

/* Adds `values` as a dense block with `rows` rows, whose first column is column `first` of the
 * list. The block is column-major if `by_columns` is set, and otherwise row-major. */
spica_status add_binary_array(struct entries *list, const struct lines *in,
                              const struct numbers *values, int64_t rows, int64_t first,
                              bool by_columns);

#endif
