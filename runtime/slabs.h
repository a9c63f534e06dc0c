/* An allocator of large blocks of a device's memory, for drivers whose own calls are slow. It cuts
 * the blocks from slabs, which it gets from a source and keeps when they are empty.
 *
 * Blocks of up to a quarter of SLAB_BYTES share a slab, first fit. Any other block has a slab of
 * its own, which a block of nearly the same size may use again. All calls are thread-safe. */
#ifndef SPICA_RUNTIME_SLABS_H
#define SPICA_RUNTIME_SLABS_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    SLAB_BYTES = 256 << 20, /* of a slab that blocks share */
    SLAB_GRAIN = 2 << 20,   /* divides the size of every slab, since cudaMalloc() rounds to it */
    SLAB_ALIGNMENT = 512,   /* of a block within its slab */
    LEAST_SLAB_BLOCK = 4 << 20, /* every block has more bytes than this */
};

/* The owner sets the first five fields. The source's `take` returns 0 if it has no room. */
struct slabs {
    pthread_mutex_t lock;
    uintptr_t (*take)(unsigned source, size_t bytes);
    void (*give)(unsigned source, uintptr_t start, size_t bytes);
    unsigned source;
    _Atomic size_t most_shared; /* the limit on `shared` */
    size_t shared;              /* the bytes of the slabs that blocks share */
    struct slab *first;
};

/* Returns the address of a new block, or 0 if there is no room even without the empty slabs. */
uintptr_t slabs_take(struct slabs *slabs, size_t bytes);

/* Frees a block, without a call to the source. An unknown address is ignored. */
void slabs_give(struct slabs *slabs, uintptr_t start);

/* Gives the empty slabs back to the source. Returns whether there were any. */
bool slabs_trim(struct slabs *slabs);

/* Forgets all slabs, without a call to the source. */
void slabs_forget(struct slabs *slabs);

#endif
