/* Allocates, copies and frees the arrays of a struct scaling. */
#include "base/memory.h"
#include "lib/scale/scale.h"

#include <string.h>

spica_status scaling_create(struct scaling *s, int32_t n)
{
    if (!s->scale)
        s->scale = allocate(n, sizeof *s->scale);
    if (!s->anchor)
        s->anchor = allocate(n, sizeof *s->anchor);
    if (!s->match)
        s->match = allocate(n, sizeof *s->match);
    return s->scale && s->anchor && s->match ? SPICA_OK : SPICA_ERROR_MEMORY;
}

void scaling_copy(const struct scaling *from, const struct scaling *to, int32_t n)
{
    memcpy(to->scale, from->scale, n * sizeof *to->scale);
    memcpy(to->anchor, from->anchor, n * sizeof *to->anchor);
    memcpy(to->match, from->match, n * sizeof *to->match);
}

void scaling_free(struct scaling *s)
{
    free(s->scale);
    free(s->anchor);
    free(s->match);
    *s = (struct scaling){0};
}
