/* A priority queue of numbered items, as a binary heap, least key first. */
#ifndef SPICA_LIB_SCALE_QUEUE_H
#define SPICA_LIB_SCALE_QUEUE_H

#include <stdint.h>

/* Items are numbers from 0 to n - 1. The user owns the arrays: `item` has room for n + 1, and
 * `place` starts as n zeros. */
struct queue {
    const int64_t *key; /* indexed by item */
    int32_t *item;      /* the heap, in item[1] to item[size] */
    int32_t *place;     /* each item's index in the heap, or 0 if it is not in the queue */
    int32_t size;
};

static inline void queue_put(struct queue *queue, int32_t place, int32_t item)
{
    queue->item[place] = item;
    queue->place[item] = place;
}

/* Adds an item, or moves up one whose key has fallen. */
static inline void queue_raise(struct queue *queue, int32_t item)
{
    int32_t place = queue->place[item] ? queue->place[item] : ++queue->size;
    for (; place > 1 && queue->key[queue->item[place / 2]] > queue->key[item]; place /= 2)
        queue_put(queue, place, queue->item[place / 2]);
    queue_put(queue, place, item);
}

/* Removes and returns an item of least key. The queue must not be empty. */
static inline int32_t queue_pop(struct queue *queue)
{
    const int32_t least = queue->item[1];
    const int32_t last = queue->item[queue->size--];
    int32_t place = 1;
    while (place <= queue->size / 2) {
        int32_t child = 2 * place;
        if (child < queue->size)
            child += queue->key[queue->item[child + 1]] < queue->key[queue->item[child]];
        if (queue->key[queue->item[child]] >= queue->key[last])
            break;
        queue_put(queue, place, queue->item[child]);
        place = child;
    }
    queue_put(queue, place, last);
    queue->place[least] = 0;
    return least;
}

#endif
