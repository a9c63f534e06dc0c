/* Settings that StarPU takes from the environment alone. */
#ifndef SPICA_RUNTIME_STARPU_ENVIRONMENT_H
#define SPICA_RUNTIME_STARPU_ENVIRONMENT_H

#include <stdbool.h>

/* Lists of NAME=VALUE, each null or ended by a null. Empty entries do not count. */
struct variables {
    char *const *overriding; /* in place of the caller's values */
    char *const *defaults;   /* where the caller has none */
};

/* A new array of the caller's environment and the variables, or null. The first of a name wins. */
char **environment_with(struct variables variables);

/* Unlike setenv(), swapping in a longer copy is safe for threads that are reading the environment,
 * provided that the copy outlives them. So this struct and the variables must be static. */
struct environment_swap {
    struct variables variables;
    char **callers, **extended;
};

/* False if memory is short. Otherwise environment_restore() must follow. */
bool environment_extend(struct environment_swap *swap);

void environment_restore(const struct environment_swap *swap);

#endif
