/* Page-locking host memory for CUDA, with a process-wide list of the blocks that are locked. */
#include "runtime/pinned.h"

#include "base/memory.h"
#include "config.h"
#include "cuda/cuda.h"
#include "runtime/backends.h"
#include "runtime/first_touch.h"
#include "runtime/job.h"

/* A smaller block may share its pages with another, and gains little. */
enum { LEAST_PINNED_BYTES = 1 << 20 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct block {
    void *start;
    size_t bytes;
    int device;
    int threads; /* for its first touch */
    bool locked; /* false if CUDA refused, so that it is not asked again */
    struct block *next;
} * blocks;

/* Unlocks a locked block, or locks an unlocked one, on this thread. Locking would touch all the
 * pages here, and so put them on one NUMA node. */
static void *toggle_here(void *argument)
{
    struct block *block = argument;
    if (!SPICA_HAVE_CUDA || !cuda_select(block->device))
        return NULL;
    if (block->locked)
        cuda_unpin(block->start);
    else
        first_touch(block->start, block->bytes, block->threads);
    block->locked = !block->locked && cuda_pin(block->start, block->bytes);
    return NULL;
}

/* Locks or unlocks a block on a short-lived thread. On the caller's thread, CUDA would create a
 * context on that thread's current device. */
static void toggle(struct block *block)
{
    pthread_t thread;
    if (pthread_create(&thread, NULL, toggle_here, block) == 0)
        pthread_join(thread, NULL);
    else if (block->locked)
        toggle_here(block);
}

/* The link that points to the block at `start`, or the null link at the end of the list. */
static struct block **find(const void *start)
{
    struct block **link = &blocks;
    while (*link && (*link)->start != start)
        link = &(*link)->next;
    return link;
}

void job_pin(const struct job *job, void *block, size_t bytes)
{
    if (!SPICA_HAVE_CUDA || job->report.workers[PROCESSOR_CUDA] == 0 || bytes < LEAST_PINNED_BYTES)
        return;
    pthread_mutex_lock(&lock);
    struct block **link = find(block);
    if (!*link) {
        *link = allocate(1, sizeof **link);
        if (*link) {
            **link = (struct block){block, bytes, job->cuda_device, job_workers(job), false, NULL};
            toggle(*link);
        }
    }
    pthread_mutex_unlock(&lock);
}

static void unpin(struct block **link)
{
    struct block *block = *link;
    if (block->locked)
        toggle(block);
    *link = block->next;
    free(block);
}

void memory_unpin(void *block)
{
    if (!SPICA_HAVE_CUDA || pool_lost_in_fork())
        return;
    pthread_mutex_lock(&lock);
    if (*find(block))
        unpin(find(block));
    pthread_mutex_unlock(&lock);
}

void memory_unpin_all(void)
{
    pthread_mutex_lock(&lock);
    while (blocks)
        unpin(&blocks);
    pthread_mutex_unlock(&lock);
}

static void pin_chunk(void *job, void *chunk, size_t bytes)
{
    job_pin(job, chunk, bytes);
}

void job_pin_heap(const struct job *job, struct heap *heap)
{
    if (job_has_devices(job))
        heap_visit(heap, true, pin_chunk, (void *)job);
}

static void unpin_chunk(void *unused, void *chunk, size_t bytes)
{
    (void)unused;
    (void)bytes;
    memory_unpin(chunk);
}

void heap_unpin(struct heap *heap)
{
    heap_visit(heap, false, unpin_chunk, NULL);
}
