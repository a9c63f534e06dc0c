/* A fast 64-bit hash, for telling data apart. It is not cryptographic. */
#ifndef SPICA_BASE_HASH_H
#define SPICA_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

/* Extends `hash`, which starts at 0, by one word. With either argument fixed, different values of
 * the other give different results. */
static inline uint64_t hash_word(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15) + 1;
    return hash ^ (hash >> 29);
}

/* Extends `hash` by a block of bytes and its length. */
uint64_t hash_bytes(uint64_t hash, const void *block, size_t bytes);

#endif
