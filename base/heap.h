/* An allocator for blocks whose sizes are known only while tasks run, such as fronts with delayed
 * pivots. Unlike malloc(), it keeps the pages of freed blocks, so a later factorization does not
 * pay for their first touch again. Any thread may take and free blocks. Sizes are in bytes. */
#ifndef SPICA_BASE_HEAP_H
#define SPICA_BASE_HEAP_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

struct heap {
    pthread_mutex_t lock;
    struct extent *chunks;     /* the large allocations that blocks are cut from */
    struct extent *free;       /* the free list, sorted by address so that few pages are touched */
    int64_t capacity;          /* the total size of the chunks */
    int64_t next_chunk;        /* the preferred size of the next chunk */
    int64_t used, peak, limit; /* bytes in blocks: now, at most since the last reset, and allowed */
};

/* Makes an empty heap with no limit. The first block that is taken allocates a chunk of
 * `first_chunk` bytes, or more if the block needs it. */
void heap_create(struct heap *heap, int64_t first_chunk);

/* Frees the chunks, and with them any blocks still in use. */
void heap_destroy(struct heap *heap);

/* Frees every block but keeps the chunks, and sets the most that may be in use at once. No other
 * thread may be using the heap. */
void heap_reset(struct heap *heap, double limit_bytes);

/* Lets the system take the heap's pages back if it runs short of memory. No block may be in use,
 * and heap_reset() must be called before the next one is taken. */
void heap_offer_pages(struct heap *heap);

/* Calls visit(context, start, bytes) for each chunk. With `within_limit`, it visits none if the
 * chunks together are larger than the heap's limit. */
void heap_visit(struct heap *heap, bool within_limit, void (*visit)(void *, void *, size_t),
                void *context);

/* Returns an uninitialized block that starts on a cache line. Returns null, and sets the error
 * message, if memory is short or the limit would be exceeded. Free the block with heap_trim(). */
void *heap_take(struct heap *heap, int64_t size);

/* As heap_take(), for a zeroed array of `count` items of `size` bytes. */
void *heap_take_items(struct heap *heap, int64_t count, size_t size);

/* Shrinks a block whose present size is `size` to its first `kept` bytes; 0 frees all of it. The
 * block may be null. */
void heap_trim(struct heap *heap, void *block, int64_t size, int64_t kept);

/* A heap block that is appended to: `used` of its `size` bytes are filled. It starts zeroed. */
struct growing {
    void *start;
    int64_t size, used;
};

/* Makes room for `more` bytes after the used part, which may move the block. Returns the address of
 * that room; the caller advances `used`. On failure it returns null and leaves the block as it
 * was. */
void *heap_reserve(struct heap *heap, struct growing *block, int64_t more);

#endif
