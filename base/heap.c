/* A first-fit allocator over chunks, the large allocations that it cuts blocks from. Its free list
 * is sorted by address and merges neighbours. Blocks have no headers, so callers give their
 * sizes. */
#include "base/heap.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/status.h"

#include <string.h>

/* Sizes are rounded up to cache lines. A chunk's first line links it to the other chunks. */
enum { LINE = CACHE_LINE };

/* The head of a chunk, or of a free stretch within one. */
struct extent {
    struct extent *next;
    int64_t size;
};

static char *start_of(struct extent *extent)
{
    return (char *)extent;
}

void heap_create(struct heap *heap, int64_t first_chunk)
{
    *heap = (struct heap){.next_chunk = first_chunk, .limit = INT64_MAX};
    pthread_mutex_init(&heap->lock, NULL);
}

void heap_destroy(struct heap *heap)
{
    while (heap->chunks) {
        struct extent *next = heap->chunks->next;
        free(heap->chunks);
        heap->chunks = next;
    }
    pthread_mutex_destroy(&heap->lock);
}

/* Puts a stretch on the free list, joined to its free neighbours. */
static void release(struct heap *heap, char *start, int64_t size)
{
    struct extent *before = NULL;
    struct extent *after = heap->free;
    for (; after && (uintptr_t)after < (uintptr_t)start; after = after->next)
        before = after;
    if (after && start + size == start_of(after)) {
        size += after->size;
        after = after->next;
    }
    if (before && start_of(before) + before->size == start) {
        *before = (struct extent){after, before->size + size};
    } else {
        struct extent *extent = (struct extent *)start;
        *extent = (struct extent){after, size};
        *(before ? &before->next : &heap->free) = extent;
    }
}

void heap_reset(struct heap *heap, double limit_bytes)
{
    heap->free = NULL;
    heap->used = heap->peak = 0;
    heap->limit = limit_bytes < 0x1p62 ? (int64_t)limit_bytes : INT64_MAX;
    for (struct extent *chunk = heap->chunks; chunk; chunk = chunk->next)
        release(heap, start_of(chunk) + LINE, chunk->size);
}

void heap_offer_pages(struct heap *heap)
{
    for (struct extent *chunk = heap->chunks; chunk; chunk = chunk->next)
        offer_pages(start_of(chunk) + LINE, chunk->size);
}

void heap_visit(struct heap *heap, bool within_limit, void (*visit)(void *, void *, size_t),
                void *context)
{
    pthread_mutex_lock(&heap->lock);
    const bool refused = within_limit && heap->capacity > heap->limit;
    struct extent *chunk = refused ? NULL : heap->chunks; /* new chunks only go before it */
    pthread_mutex_unlock(&heap->lock);
    for (; chunk; chunk = chunk->next)
        visit(context, chunk, chunk->size + LINE);
}

/* Adds a chunk of at least `needed` bytes, if memory allows. Chunks grow with the heap, but one of
 * just the size needed is tried before giving up. */
static void grow(struct heap *heap, int64_t needed)
{
    int64_t size = round_up(max64(needed, heap->next_chunk), LINE);
    struct extent *chunk = allocate_aligned(size + LINE, 1);
    if (!chunk && size > needed)
        chunk = allocate_aligned((size = needed) + LINE, 1);
    if (!chunk)
        return;
    *chunk = (struct extent){heap->chunks, size};
    heap->chunks = chunk;
    heap->capacity += size;
    heap->next_chunk = heap->capacity / 2;
    release(heap, start_of(chunk) + LINE, size);
}

/* Cuts a block from the first free stretch that is large enough, or returns null. */
static char *first_fit(struct heap *heap, int64_t size)
{
    struct extent **link = &heap->free;
    while (*link && (*link)->size < size)
        link = &(*link)->next;
    if (!*link)
        return NULL;
    char *block = start_of(*link);
    const struct extent rest = {(*link)->next, (*link)->size - size};
    *link = rest.size > 0 ? (struct extent *)(block + size) : rest.next;
    if (rest.size > 0)
        **link = rest;
    heap->used += size;
    heap->peak = max64(heap->peak, heap->used);
    return block;
}

static int64_t whole_lines(int64_t size)
{
    return round_up(max64(size, 1), LINE);
}

void *heap_take(struct heap *heap, int64_t size)
{
    size = whole_lines(size);
    pthread_mutex_lock(&heap->lock);
    const int64_t needed = heap->used + size;
    char *block = needed > heap->limit ? NULL : first_fit(heap, size);
    if (!block && needed <= heap->limit) {
        grow(heap, size);
        block = first_fit(heap, size);
    }
    pthread_mutex_unlock(&heap->lock);
    if (!block)
        set_message("out of memory: the factorization needs at least %.0f MB",
                    megabytes((double)needed));
    return block;
}

void *heap_take_items(struct heap *heap, int64_t count, size_t size)
{
    void *block = heap_take(heap, (int64_t)(count * size));
    return block ? memset(block, 0, count * size) : NULL;
}

void heap_trim(struct heap *heap, void *block, int64_t size, int64_t kept)
{
    kept = round_up(kept, LINE);
    size = whole_lines(size) - kept;
    if (!block || size <= 0)
        return;
    pthread_mutex_lock(&heap->lock);
    release(heap, (char *)block + kept, size);
    heap->used -= size;
    pthread_mutex_unlock(&heap->lock);
}

void *heap_reserve(struct heap *heap, struct growing *block, int64_t more)
{
    if (!block->start || block->used + more > block->size) {
        const int64_t size = block->used + more + block->size / 2;
        char *moved = heap_take(heap, size);
        if (!moved)
            return NULL;
        if (block->start)
            memcpy(moved, block->start, block->used);
        heap_trim(heap, block->start, block->size, 0);
        *block = (struct growing){moved, size, block->used};
    }
    return (char *)block->start + block->used;
}
