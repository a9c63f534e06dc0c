/* Memory for blocks whose sizes show only while tasks run. Unlike malloc(), it never gives pages
 * back, so a later factorization does not pay for their first touch again. Any thread may use it.
 */
#ifndef SPICA_BASE_HEAP_H
#define SPICA_BASE_HEAP_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

struct heap {
    pthread_mutex_t lock;
    struct extent *chunks;
    struct extent *free; /* by address, so that the touched pages stay few */
    int64_t capacity;    /* in bytes, like all sizes */
    int64_t next_chunk;
    int64_t used, peak, limit;
};

void heap_create(struct heap *heap, int64_t first_chunk);
void heap_destroy(struct heap *heap);

/* Frees every block, and sets the most that may be in use at once. */
void heap_reset(struct heap *heap, double limit_bytes);

/* With no block in use: lets the system take the pages back if it runs short. The heap then needs a
 * reset. */
void heap_offer_pages(struct heap *heap);

/* Calls visit(context, start, bytes) for each of the allocations that the blocks are cut from.
 * With `within_limit` it visits none if, wholly resident, they would exceed the limit. */
void heap_visit(struct heap *heap, bool within_limit, void (*visit)(void *, void *, size_t),
                void *context);

/* A block that starts on a cache line, or null with a message. */
void *heap_take(struct heap *heap, int64_t size);

/* A zeroed block for an array of `count` items of `size` bytes. */
void *heap_take_items(struct heap *heap, int64_t count, size_t size);

/* Frees the end of a block of `size`, leaving `kept`; 0 frees it all. The block may be null. */
void heap_trim(struct heap *heap, void *block, int64_t size, int64_t kept);

/* A block that grows. */
struct growing {
    void *start;
    int64_t size, used;
};

/* Makes room for `more` after what is used, which may move. Returns that room, or null. */
void *heap_reserve(struct heap *heap, struct growing *block, int64_t more);

#endif
