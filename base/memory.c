/* Wrappers of malloc() that check sizes and report failures, and advice to the kernel on pages. */
#include "base/memory.h"

#include "base/status.h"

#include <malloc.h>
#include <stdbool.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20 };

/* Sets `*bytes` to count * size, but at least 1. Returns false if no object can be that large. */
static bool block_size(int64_t count, size_t size, size_t *bytes)
{
    if (count < 0 || __builtin_mul_overflow((uint64_t)count, size, bytes) || *bytes > PTRDIFF_MAX)
        return false;
    *bytes += *bytes == 0;
    return true;
}

/* Finishes an allocation: asks for huge pages, or sets the error message if `block` is null. */
static void *checked(void *block, int64_t count, size_t size)
{
    if (block)
        prefer_huge_pages(block, (size_t)count * size);
    else
        set_message("out of memory: could not allocate %.0f MB",
                    megabytes((double)count * (double)size));
    return block;
}

void *allocate(int64_t count, size_t size)
{
    size_t bytes;
    return checked(block_size(count, size, &bytes) ? malloc(bytes) : NULL, count, size);
}

void *allocate_zeroed(int64_t count, size_t size)
{
    size_t bytes;
    return checked(block_size(count, size, &bytes) ? calloc(bytes, 1) : NULL, count, size);
}

void *reallocate(void *block, int64_t count, size_t size)
{
    size_t bytes;
    return checked(block_size(count, size, &bytes) ? realloc(block, bytes) : NULL, count, size);
}

void *allocate_aligned(int64_t count, size_t size)
{
    size_t bytes;
    void *block = NULL;
    if (block_size(count, size, &bytes) && posix_memalign(&block, CACHE_LINE, bytes) != 0)
        block = NULL;
    return checked(block, count, size);
}

/* Calls madvise() on the whole huge pages within a block, unless the block is small. */
static void advise(void *block, size_t bytes, int advice)
{
    if (bytes < 2 * (size_t)HUGE_PAGE)
        return;
    const size_t lead = -(uintptr_t)block % HUGE_PAGE;
    madvise((char *)block + lead, (bytes - lead) / HUGE_PAGE * HUGE_PAGE, advice);
}

void prefer_huge_pages(void *block, size_t bytes)
{
    advise(block, bytes, MADV_HUGEPAGE);
}

void offer_pages(void *block, size_t bytes)
{
    advise(block, bytes, MADV_FREE);
}

bool can_map(double bytes)
{
    if (bytes >= (double)PTRDIFF_MAX)
        return false;
    const size_t size = (size_t)bytes + 1;
    void *probe = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return probe != MAP_FAILED && munmap(probe, size) == 0;
}

void return_freed_pages(void)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}
