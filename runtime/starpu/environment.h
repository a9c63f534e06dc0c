/* Temporary changes to the environment, for settings that StarPU reads from nowhere else. */
#ifndef SPICA_RUNTIME_STARPU_ENVIRONMENT_H
#define SPICA_RUNTIME_STARPU_ENVIRONMENT_H

#include <stdbool.h>

/* Lists of NAME=VALUE, each null or ended by a null. Empty entries do not count. */
struct variables {
    char *const *overriding; /* in place of the caller's values */
    char *const *defaults;   /* where the caller has none */
};

/* A new array of the overriding variables, the process's environment and the defaults, in that
 * order, since the first entry of a name wins. The caller frees the array but not its strings. Null
 * if memory is short. */
char **environment_with(struct variables variables);

/* Unlike setenv(), swapping in a longer copy is safe for threads that are reading the environment,
 * provided that the copy outlives them. So this struct and the variables must be static. */
struct environment_swap {
    struct variables variables;
    char **callers, **extended;
};

/* Points `environ` at a copy with the swap's variables. Returns false if memory is short; otherwise
 * environment_restore() must follow. */
bool environment_extend(struct environment_swap *swap);

/* Puts back the environment as it was before environment_extend(). */
void environment_restore(const struct environment_swap *swap);

#endif
