/* Memory allocation. On failure each allocator returns null and sets the error message, with the
 * size needed, so that the caller has only to return SPICA_ERROR_MEMORY. */
#ifndef SPICA_BASE_MEMORY_H
#define SPICA_BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

enum { CACHE_LINE = 64 };

/* Allocates `count` items of `size` bytes. A count of 0 is allowed, and gives a block that is not
 * null. Release with free(). */
void *allocate(int64_t count, size_t size) __attribute__((malloc));
void *allocate_zeroed(int64_t count, size_t size) __attribute__((malloc));

/* Resizes a block. On failure the old one is untouched. */
void *reallocate(void *block, int64_t count, size_t size);

/* As allocate(), for a block that starts on a cache line. */
void *allocate_aligned(int64_t count, size_t size) __attribute__((malloc));

/* Asks for huge pages under a large block, which makes its first touch several times cheaper.
 * The functions above do so themselves. */
void prefer_huge_pages(void *block, size_t bytes);

/* Says that the contents of a large block are no longer needed, so that the system may take its
 * pages back instead of swapping them. */
void offer_pages(void *block, size_t bytes);

/* Whether the address space has room for `bytes` more, for callers of libraries that would not
 * survive a failed allocation. It reserves nothing. */
bool can_map(double bytes);

/* The bytes of address space that a thread's stack and its malloc() arena take. */
enum { THREAD_BYTES = 80 << 20 };

/* Returns freed memory to the system. The C library would otherwise keep it resident. */
void return_freed_pages(void);

#endif
