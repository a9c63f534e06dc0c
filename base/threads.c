/* Fork-join parallel loops on POSIX threads that live for one call. */
#include "base/threads.h"

#include "base/numbers.h"
#include "base/signals.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

/* Each thread must have this many memory accesses to make, which take a few times as long as
 * starting it. More than MOST_SHARERS threads would only wait for memory. */
static const double WEIGHT_PER_THREAD = 1e5;
enum { MOST_SHARERS = 16 };

/* One call of `work`, and the thread that makes it. */
struct lane {
    void (*work)(void *context, int index);
    void *context;
    pthread_t thread;
    int index;
    bool started;
};

static void *run_lane(void *argument)
{
    const struct lane *lane = argument;
    lane->work(lane->context, lane->index);
    return NULL;
}

void run_together(int count, void (*work)(void *context, int index), void *context)
{
    struct lane lanes[MOST_THREADS];
    if (count > 1) {
        const sigset_t callers = signals_block();
        for (int i = 1; i < count; i++) {
            lanes[i] = (struct lane){.work = work, .context = context, .index = i};
            lanes[i].started = pthread_create(&lanes[i].thread, NULL, run_lane, &lanes[i]) == 0;
        }
        signals_unblock(&callers);
    }
    work(context, 0);
    for (int i = 1; i < count; i++) {
        if (lanes[i].started)
            pthread_join(lanes[i].thread, NULL);
        else
            work(context, i);
    }
}

/* Each thread takes about this many ranges, one at a time, since some items cost far more than
 * others. */
enum { RANGES_PER_SHARER = 8 };

struct sharing {
    void (*work)(void *context, int64_t first, int64_t end);
    void *context;
    int64_t count, step;
    _Atomic int64_t next;
};

static void take_ranges(void *context, int index)
{
    (void)index;
    struct sharing *all = context;
    for (int64_t first; (first = atomic_fetch_add(&all->next, all->step)) < all->count;)
        all->work(all->context, first, min64(first + all->step, all->count));
}

void share_out(int threads, int64_t count, double weight,
               void (*work)(void *context, int64_t first, int64_t end), void *context)
{
    const int sharers = (int)fmin(fmin(threads, MOST_SHARERS), weight / WEIGHT_PER_THREAD);
    if (sharers > 1)
        run_together(sharers, take_ranges,
                     &(struct sharing){work, context, count,
                                       count / ((int64_t)sharers * RANGES_PER_SHARER) + 1, 0});
    else
        work(context, 0, count);
}
