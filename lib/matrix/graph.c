#include "lib/matrix/graph.h"

#include <stdlib.h>

void graph_free(struct graph *graph)
{
    free(graph->start);
    free(graph->adjacent);
    *graph = (struct graph){0};
}
