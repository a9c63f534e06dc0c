/* A stand-in for NVIDIA's driver; see fake_driver.h. */
#include "tests/runtime/fake_driver.h"

#include <string.h>

struct fake_driver fake_driver;

enum { SUCCESS = 0, UNAVAILABLE = 46, INVALID_DEVICE = 101, UUID_BYTES = 16 };

int cuInit(unsigned flags);
int cuDeviceGetUuid_v2(char *uuid, int device);
int cuDevicePrimaryCtxRetain(void **context, int device);
int cuDevicePrimaryCtxRelease_v2(int device);
int cuDevicePrimaryCtxGetState(int device, unsigned *flags, int *active);
int cuGetErrorString(int error, const char **text);

int cuInit(unsigned flags)
{
    return (int)flags;
}

int cuDeviceGetUuid_v2(char *uuid, int device)
{
    memset(uuid, fake_driver.first + device, UUID_BYTES);
    return device < fake_driver.count ? SUCCESS : INVALID_DEVICE;
}

int cuDevicePrimaryCtxRetain(void **context, int device)
{
    *context = &fake_driver;
    if (fake_driver.busy >> device & 1)
        return UNAVAILABLE;
    fake_driver.references[device]++;
    return SUCCESS;
}

int cuDevicePrimaryCtxRelease_v2(int device)
{
    fake_driver.references[device]--;
    return SUCCESS;
}

int cuDevicePrimaryCtxGetState(int device, unsigned *flags, int *active)
{
    if (device >= fake_driver.count)
        return INVALID_DEVICE;
    *flags = 0;
    *active = fake_driver.references[device] > 0;
    return SUCCESS;
}

int cuGetErrorString(int error, const char **text)
{
    *text = error == UNAVAILABLE ? "busy or unavailable" : NULL;
    return SUCCESS;
}
