/* Loads OpenBLAS with dlopen(), and manages its thread count and its buffers. */
#include "kernels/cpu/openblas.h"

#include "base/memory.h"
#include "base/status.h"
#include "config.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>

struct openblas openblas;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool loaded;
static int users;           /* calls of openblas_enter() that have not yet left */
static int callers_threads; /* the thread count to restore when the last one leaves */

/* OpenBLAS maps a buffer for each thread that is in it at once, and keeps them. */
enum { BUFFER_BYTES = 129 << 20 };
static int buffers;                        /* how many have been reserved */
static void *(*take_buffer)(int position); /* null if OpenBLAS does not export these two */
static void (*return_buffer)(void *buffer);

/* Looks up a symbol, and stores it in the function pointer that `function` points to. */
static bool find(void *library, const char *name, void *function)
{
    void *symbol = dlsym(library, name);
    memcpy(function, &symbol, sizeof symbol);
    return symbol != NULL;
}

spica_status openblas_load(void)
{
    pthread_mutex_lock(&lock);
    if (!loaded) {
        void *library = dlopen(SPICA_OPENBLAS, RTLD_NOW | RTLD_LOCAL);
        loaded = library && find(library, "cblas_dgemm", &openblas.dgemm) &&
                 find(library, "cblas_dtrsm", &openblas.dtrsm) &&
                 find(library, "dpotrf_", &openblas.dpotrf) &&
                 find(library, "openblas_get_num_threads", &openblas.get_threads) &&
                 find(library, "openblas_set_num_threads", &openblas.set_threads);
        if (loaded && find(library, "blas_memory_free", &return_buffer))
            find(library, "blas_memory_alloc", &take_buffer);
    }
    const spica_status status =
        loaded ? SPICA_OK : FAIL(SPICA_ERROR_RESOURCE, "cannot load OpenBLAS: %s", dlerror());
    pthread_mutex_unlock(&lock);
    return status;
}

/* Makes OpenBLAS map `threads` buffers, by taking them all at once and giving them back. */
static spica_status map_buffers(int threads)
{
    const double bytes = (double)(threads - buffers) * BUFFER_BYTES;
    if (!can_map(bytes))
        return FAIL(SPICA_ERROR_MEMORY, "out of memory: OpenBLAS needs %.0f bytes", bytes);
    void **held = allocate(threads, sizeof *held);
    if (!held)
        return SPICA_ERROR_MEMORY;
    for (int t = 0; take_buffer && t < threads; t++)
        held[t] = take_buffer(0);
    for (int t = 0; take_buffer && t < threads; t++)
        return_buffer(held[t]);
    free(held);
    buffers = threads;
    return SPICA_OK;
}

spica_status openblas_reserve(int threads)
{
    pthread_mutex_lock(&lock);
    const spica_status status = threads > buffers ? map_buffers(threads) : SPICA_OK;
    pthread_mutex_unlock(&lock);
    return status;
}

void openblas_enter(void)
{
    pthread_mutex_lock(&lock);
    if (users++ == 0) {
        callers_threads = openblas.get_threads();
        openblas.set_threads(1);
    }
    pthread_mutex_unlock(&lock);
}

void openblas_leave(void)
{
    pthread_mutex_lock(&lock);
    if (--users == 0)
        openblas.set_threads(callers_threads);
    pthread_mutex_unlock(&lock);
}
