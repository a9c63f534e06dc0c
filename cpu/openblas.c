#include "cpu/openblas.h"

#include "base/status.h"
#include "config.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>

struct openblas openblas;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool loaded;
static int users;
static int callers_threads;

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
    }
    const spica_status status =
        loaded ? SPICA_OK : FAIL(SPICA_ERROR_RESOURCE, "cannot load OpenBLAS: %s", dlerror());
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
