/* A binary heap of numbered items, least key first. */
#ifndef SPICA_LIB_SCALE_HEAP_H
#define SPICA_LIB_SCALE_HEAP_H

#include <stdint.h>

struct heap {
    const int64_t *key;
    int32_t *item;  /* counted from 1 */
    int32_t *place; /* where each item is, or 0 if it is not in the heap */
    int32_t size;
};

static inline void heap_put(struct heap *heap, int32_t place, int32_t item)
{
    heap->item[place] = item;
    heap->place[item] = place;
}

/* Adds an item, or moves up one whose key has fallen. */
static inline void heap_raise(struct heap *heap, int32_t item)
{
    int32_t place = heap->place[item] ? heap->place[item] : ++heap->size;
    for (; place > 1 && heap->key[heap->item[place / 2]] > heap->key[item]; place /= 2)
        heap_put(heap, place, heap->item[place / 2]);
    heap_put(heap, place, item);
}

static inline int32_t heap_pop(struct heap *heap)
{
    const int32_t least = heap->item[1];
    const int32_t last = heap->item[heap->size--];
    int32_t place = 1;
    while (place <= heap->size / 2) {
        int32_t child = 2 * place;
        if (child < heap->size)
            child += heap->key[heap->item[child + 1]] < heap->key[heap->item[child]];
        if (heap->key[heap->item[child]] >= heap->key[last])
            break;
        heap_put(heap, place, heap->item[child]);
        place = child;
    }
    heap_put(heap, place, last);
    heap->place[least] = 0;
    return least;
}

#endif
