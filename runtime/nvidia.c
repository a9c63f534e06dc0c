/* Calls to libcuda, NVIDIA's driver, through dlopen(). Its functions return 0 on success. */
#include "runtime/nvidia.h"

#include "base/hash.h"
#include "base/status.h"

#include <dlfcn.h>
#include <pthread.h>

static const char LIBRARY[] = "libcuda.so.1";

enum { UUID_BYTES = 16 };

/* `is_started` says that all the functions were found, and that cuInit() succeeded. */
static struct {
    bool is_started;
    int (*uuid)(char *uuid, int device);
    int (*retain)(void **context, int device);
    int (*release)(int device);
    int (*describe)(int error, const char **text);
} driver;

/* The second version of cuDeviceGetUuid() tells the MIG instances of one GPU apart. */
static void start_driver(void)
{
    void *library = dlopen(LIBRARY, RTLD_LAZY);
    if (!library)
        return;
    int (*start)(unsigned flags) = dlsym(library, "cuInit");
    driver.uuid = dlsym(library, "cuDeviceGetUuid_v2");
    if (!driver.uuid)
        driver.uuid = dlsym(library, "cuDeviceGetUuid");
    driver.retain = dlsym(library, "cuDevicePrimaryCtxRetain");
    driver.release = dlsym(library, "cuDevicePrimaryCtxRelease_v2");
    driver.describe = dlsym(library, "cuGetErrorString");
    driver.is_started =
        start && driver.uuid && driver.retain && driver.release && driver.describe && start(0) == 0;
}

static bool has_driver(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_driver);
    return driver.is_started;
}

bool nvidia_is_in_use(void)
{
    void *library = dlopen(LIBRARY, RTLD_LAZY | RTLD_NOLOAD);
    if (!library)
        return false;
    int (*get_state)(int device, unsigned *flags, int *active) =
        dlsym(library, "cuDevicePrimaryCtxGetState");
    unsigned flags;
    int active = 0;
    for (int device = 0; get_state && !active && get_state(device, &flags, &active) == 0;)
        device++;
    dlclose(library);
    return active;
}

uint64_t nvidia_identity(void)
{
    uint64_t hash = 0;
    char uuid[UUID_BYTES];
    for (int device = 0; has_driver() && driver.uuid(uuid, device) == 0; device++)
        hash = hash_bytes(hash, uuid, sizeof uuid) | 1;
    return hash;
}

spica_status nvidia_retain(int device)
{
    void *context;
    const int error = has_driver() ? driver.retain(&context, device) : 0;
    if (error == 0)
        return SPICA_OK;
    const char *text = NULL;
    driver.describe(error, &text);
    return FAIL(SPICA_ERROR_RESOURCE, "%s", text ? text : "the driver gave an unknown error");
}

void nvidia_release(int device)
{
    if (has_driver())
        driver.release(device);
}
