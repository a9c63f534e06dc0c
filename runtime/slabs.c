/* Keeps a list of slabs, each with its blocks in order of address. The lock is never held during a
 * call to the source, which may wait for the device. */
#include "runtime/slabs.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <string.h>

enum { MOST_BLOCKS = SLAB_BYTES / LEAST_SLAB_BLOCK };

struct slab {
    struct slab *next;
    uintptr_t start;
    size_t bytes;
    bool is_shared;
    int blocks;
    struct extent {
        size_t first, end; /* offsets in the slab */
    } block[];
};

/* Puts a block in the first gap of a slab that holds it, and returns its address, or 0. A slab that
 * is not shared takes one block, if that wastes at most a quarter. */
static uintptr_t place(struct slab *slab, size_t bytes)
{
    if (!slab->is_shared && (slab->blocks > 0 || slab->bytes >= bytes + bytes / 4 + SLAB_GRAIN))
        return 0;
    for (int b = 0; b <= slab->blocks && slab->blocks < MOST_BLOCKS; b++) {
        const size_t first = b > 0 ? slab->block[b - 1].end : 0;
        if (first + bytes <= (b < slab->blocks ? slab->block[b].first : slab->bytes)) {
            memmove(slab->block + b + 1, slab->block + b, (slab->blocks - b) * sizeof *slab->block);
            slab->block[b] = (struct extent){first, first + bytes};
            slab->blocks++;
            return slab->start + first;
        }
    }
    return 0;
}

/* Takes a slab from the source, and returns the address of a first block in it, or 0. */
static uintptr_t grow(struct slabs *slabs, size_t bytes, bool is_shared)
{
    struct slab *slab =
        allocate(1, sizeof *slab + (is_shared ? MOST_BLOCKS : 1) * sizeof *slab->block);
    const size_t size = is_shared ? SLAB_BYTES : round_up((int64_t)bytes, SLAB_GRAIN);
    const uintptr_t start = slab ? slabs->take(slabs->source, size) : 0;
    if (!start) {
        free(slab);
        return 0;
    }
    pthread_mutex_lock(&slabs->lock);
    *slab = (struct slab){slabs->first, start, size, is_shared, 1};
    slab->block[0] = (struct extent){0, bytes};
    slabs->first = slab;
    slabs->shared += is_shared ? size : 0;
    pthread_mutex_unlock(&slabs->lock);
    return start;
}

uintptr_t slabs_take(struct slabs *slabs, size_t bytes)
{
    bytes = round_up((int64_t)bytes, SLAB_ALIGNMENT);
    const bool is_small = bytes <= SLAB_BYTES / 4;
    uintptr_t start = 0;
    pthread_mutex_lock(&slabs->lock);
    for (struct slab *slab = slabs->first; slab && !start; slab = slab->next)
        start = is_small || !slab->is_shared ? place(slab, bytes) : 0;
    const bool may_share = is_small && slabs->shared + SLAB_BYTES <= slabs->most_shared;
    pthread_mutex_unlock(&slabs->lock);
    if (!start && may_share)
        start = grow(slabs, bytes, true);
    if (!start)
        start = grow(slabs, bytes, false);
    if (!start && slabs_trim(slabs))
        start = grow(slabs, bytes, false);
    return start;
}

void slabs_give(struct slabs *slabs, uintptr_t start)
{
    pthread_mutex_lock(&slabs->lock);
    struct slab *slab = slabs->first;
    while (slab && start - slab->start >= (slab->is_shared ? slab->bytes : 1))
        slab = slab->next;
    for (int b = 0; slab && b < slab->blocks; b++) {
        if (slab->start + slab->block[b].first == start) {
            slab->blocks--;
            memmove(slab->block + b, slab->block + b + 1, (slab->blocks - b) * sizeof *slab->block);
            break;
        }
    }
    pthread_mutex_unlock(&slabs->lock);
}

/* Takes all slabs off the list, or only the empty ones, and returns them as a list. */
static struct slab *detach(struct slabs *slabs, bool all)
{
    struct slab *detached = NULL;
    pthread_mutex_lock(&slabs->lock);
    for (struct slab **link = &slabs->first, *slab; (slab = *link);) {
        if (all || slab->blocks == 0) {
            slabs->shared -= slab->is_shared ? slab->bytes : 0;
            *link = slab->next;
            slab->next = detached;
            detached = slab;
        } else {
            link = &slab->next;
        }
    }
    pthread_mutex_unlock(&slabs->lock);
    return detached;
}

bool slabs_trim(struct slabs *slabs)
{
    struct slab *slab = detach(slabs, false);
    const bool had_any = slab != NULL;
    for (struct slab *next; slab; slab = next) {
        next = slab->next;
        slabs->give(slabs->source, slab->start, slab->bytes);
        free(slab);
    }
    return had_any;
}

void slabs_forget(struct slabs *slabs)
{
    for (struct slab *slab = detach(slabs, true), *next; slab; slab = next) {
        next = slab->next;
        free(slab);
    }
}
