/* Arrays of numbers in a binary file that is held in memory. */
#ifndef SPICA_LIB_IO_BINARY_H
#define SPICA_LIB_IO_BINARY_H

#include "lib/io/entries.h"

/* The bytes from `at` on. */
struct bytes {
    const uint8_t *at;
    int64_t size;
};

/* Splits off the next `count` items of a size. False if there are fewer, or `count` is negative. */
bool take_bytes(struct bytes *from, int64_t count, int size, struct bytes *taken);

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

bool take_numbers(struct bytes *from, int64_t count, struct number_type type,
                  struct numbers *numbers);

/* Item k. The first is for integers only. */
int64_t whole_at(const struct numbers *numbers, int64_t k);
double real_at(const struct numbers *numbers, int64_t k);

/* Adds an entry whose indices count from 0, if it is finite. A `dense` zero is no entry. */
spica_status add_binary_entry(struct entries *list, const struct lines *in, int64_t i, int64_t j,
                              double value, bool dense);

/* Adds a dense array, whose columns start at column `first`. */
spica_status add_binary_array(struct entries *list, const struct lines *in,
                              const struct numbers *values, int64_t rows, int64_t first,
                              bool by_columns);

#endif
