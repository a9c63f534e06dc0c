/* Adding variables to the environment for a while, by pointing `environ` at a longer copy. */
#include "runtime/starpu/environment.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <unistd.h>

char **environment_with(struct variables variables)
{
    char *const *const lists[] = {variables.overriding, environ, variables.defaults};
    int64_t count = 0;
    for (int l = 0; l < COUNT_OF(lists); l++)
        for (char *const *entry = lists[l]; entry && *entry; entry++)
            count++;
    char **all = allocate_zeroed(count + 1, sizeof *all), **next = all;
    for (int l = 0; all && l < COUNT_OF(lists); l++)
        for (char *const *entry = lists[l]; entry && *entry; entry++)
            if (**entry)
                *next++ = *entry;
    return all;
}

bool environment_extend(struct environment_swap *swap)
{
    free(swap->extended);
    swap->callers = environ;
    swap->extended = environment_with(swap->variables);
    if (swap->extended)
        environ = swap->extended;
    return swap->extended != NULL;
}

static bool is_listed(char *const *list, const char *entry)
{
    while (list && *list && *list != entry)
        list++;
    return list && *list;
}

/* If something has called setenv() meanwhile, as OpenCL drivers do, the C library has made a new
 * array and may have freed the caller's. The new one is longer, and gets the old entries. */
void environment_restore(const struct environment_swap *swap)
{
    if (environ == swap->extended) {
        environ = swap->callers;
        return;
    }
    char **kept = environ;
    for (char **entry = swap->extended; *entry; entry++)
        if (!is_listed(swap->variables.overriding, *entry) &&
            !is_listed(swap->variables.defaults, *entry))
            *kept++ = *entry;
    *kept = NULL;
}
