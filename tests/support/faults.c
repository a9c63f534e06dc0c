/* Allocation failures on demand. The linker sends Spica's calls here (--wrap). */
#include "tests/support/test.h"

#include <errno.h>
#include <stdatomic.h>

static _Atomic int64_t countdown = -1;
static atomic_bool reached;

void fail_allocation(int64_t k)
{
    reached = false;
    countdown = k;
}

bool allocation_failed(void)
{
    countdown = -1;
    return reached;
}

static bool due(void)
{
    if (countdown < 0 || countdown-- != 0)
        return false;
    reached = true;
    return true;
}

void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *block, size_t size) __asm__("__real_realloc");
int real_memalign(void **block, size_t alignment, size_t size) __asm__("__real_posix_memalign");

void *faulty_malloc(size_t size) __asm__("__wrap_malloc");
void *faulty_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *faulty_realloc(void *block, size_t size) __asm__("__wrap_realloc");
int faulty_memalign(void **block, size_t alignment, size_t size) __asm__("__wrap_posix_memalign");

void *faulty_malloc(size_t size)
{
    return due() ? NULL : real_malloc(size);
}

void *faulty_calloc(size_t count, size_t size)
{
    return due() ? NULL : real_calloc(count, size);
}

void *faulty_realloc(void *block, size_t size)
{
    return due() ? NULL : real_realloc(block, size);
}

int faulty_memalign(void **block, size_t alignment, size_t size)
{
    return due() ? ENOMEM : real_memalign(block, alignment, size);
}
