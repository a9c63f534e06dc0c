/* Finding the known name that a mistyped one was meant for. */
#ifndef SPICA_BASE_SPELLING_H
#define SPICA_BASE_SPELLING_H

/* The state of a search. Set `typed`, leave the rest zero, and call spelling_consider() with each
 * known name. */
struct spelling {
    const char *typed;
    const char *nearest; /* the best name so far; null while none is near enough */
    int distance;        /* from `typed` to `nearest`, roughly in edits */
};

/* Makes `known` the nearest name if it is plausible and nearer than those before it. The string is
 * not copied. */
void spelling_consider(struct spelling *spelling, const char *known);

#endif
