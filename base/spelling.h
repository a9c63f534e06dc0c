/* Finding the known name that a mistyped one was meant for. */
#ifndef SPICA_BASE_SPELLING_H
#define SPICA_BASE_SPELLING_H

/* Set `typed`, and leave the rest zero. */
struct spelling {
    const char *typed;
    const char *nearest; /* null while no name is near enough */
    int distance;
};

void spelling_consider(struct spelling *spelling, const char *known);

#endif
