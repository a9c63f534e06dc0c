/* Hashes a block of bytes, eight at a time, with hash_word(). */
#include "base/hash.h"

#include <string.h>

/* Independent chains hide the latency of the multiplication. */
enum { CHAINS = 4 };

uint64_t hash_bytes(uint64_t hash, const void *block, size_t bytes)
{
    const unsigned char *next = block;
    uint64_t chain[CHAINS] = {1, 2, 3, 4};
    uint64_t word[CHAINS];
    hash = hash_word(hash, bytes);
    for (; bytes >= sizeof word; bytes -= sizeof word, next += sizeof word) {
        memcpy(word, next, sizeof word);
        for (int c = 0; c < CHAINS; c++)
            chain[c] = hash_word(chain[c], word[c]);
    }
    memset(word, 0, sizeof word);
    if (bytes > 0)
        memcpy(word, next, bytes);
    for (int c = 0; c < CHAINS; c++)
        hash = hash_word(hash, hash_word(chain[c], word[c]));
    return hash;
}
