/* The functions that code compiled with -fsanitize=thread calls before each access to memory. These
 * take the place of the sanitizer's library, and pass to the checker all accesses but those to the
 * threads' stacks. */
#include "tests/cuda/stand_in/checker.h"
#include "tests/cuda/stand_in/group.h"

#define HOOK(type, name, parameters)                                                               \
    type hook_##name parameters __asm__("__tsan_" #name);                                          \
    type hook_##name parameters

#define PASS_ON(access, start, bytes)                                                              \
    do {                                                                                           \
        if ((uintptr_t)(start) - (uintptr_t)thread_stacks >= sizeof thread_stacks && (bytes) > 0)  \
            checker_##access(start, bytes, __builtin_return_address(0));                           \
    } while (0)

#define SIZED_HOOK(name, access, bytes)                                                            \
    HOOK(void, name##bytes, (const void *start))                                                   \
    {                                                                                              \
        PASS_ON(access, start, bytes);                                                             \
    }

#define HOOKS_OF_SIZE(bytes)                                                                       \
    SIZED_HOOK(read, read, bytes)                                                                  \
    SIZED_HOOK(write, write, bytes)                                                                \
    SIZED_HOOK(unaligned_read, read, bytes)                                                        \
    SIZED_HOOK(unaligned_write, write, bytes)

HOOKS_OF_SIZE(1)
HOOKS_OF_SIZE(2)
HOOKS_OF_SIZE(4)
HOOKS_OF_SIZE(8)
HOOKS_OF_SIZE(16)

HOOK(void, read_range, (const void *start, size_t bytes))
{
    PASS_ON(read, start, bytes);
}

HOOK(void, write_range, (const void *start, size_t bytes))
{
    PASS_ON(write, start, bytes);
}

HOOK(void, init, (void))
{
}

HOOK(void, func_entry, (const void *caller))
{
    (void)caller;
}

HOOK(void, func_exit, (void))
{
}
