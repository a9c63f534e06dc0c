/* A page lies on the NUMA node of the thread that first writes it. Here threads write stripes of a
 * block in turn, so that every large part of it draws on the bandwidth of all their nodes. */
#include "runtime/first_touch.h"

#include "base/machine.h"
#include "base/numbers.h"
#include "base/threads.h"

#include <unistd.h>

/* A stripe is a huge page. A thread is started only for several stripes. */
enum { STRIPE = 2 << 20, LEAST_STRIPES = 4 };

struct touching {
    char *block;
    int64_t bytes;
    int threads;
};

/* An atomic addition of zero is a write to the page that changes nothing in it. */
static void touch_stripes(void *context, int index)
{
    const struct touching *all = context;
    const int64_t page = sysconf(_SC_PAGESIZE);
    const int64_t skew = (int64_t)((uintptr_t)all->block % STRIPE);
    machine_bind(index, all->threads);
    for (int64_t first = (int64_t)index * STRIPE - skew; first < all->bytes;
         first += (int64_t)all->threads * STRIPE)
        for (int64_t at = first; at < min64(first + STRIPE, all->bytes); at += page)
            if (at + page > 0)
                __atomic_fetch_add((volatile char *)all->block + max64(at, 0), 0, __ATOMIC_RELAXED);
}

void first_touch(void *block, size_t bytes, int threads)
{
    const int64_t most = min64(MOST_THREADS, (int64_t)bytes / STRIPE / LEAST_STRIPES);
    struct touching all = {block, (int64_t)bytes, (int)max64(1, min64(threads, most))};
    run_together(all.threads, touch_stripes, &all);
}
