/* Plans an analysis again; see replan.h. A plan writes to the nodes and adds to the maps, so those
 * are copied. All other arrays are borrowed from the base. */
#include "lib/analyse/replan.h"

#include "base/memory.h"

#include <string.h>

/* Gives `tree`, a copy of the struct `base`, nodes and maps of its own, and its lists again.
 * Returns false if memory is short. */
static bool copy_tree(struct tree *tree, const struct tree *base, int32_t n)
{
    tree->maps_size = 0;
    for (const struct node *node = base->node; node < base->node + base->nodes; node++)
        tree->maps_size = max64(tree->maps_size, node->map + node->rows);
    tree->node = allocate(base->nodes, sizeof *tree->node);
    tree->maps = allocate(tree->maps_size, sizeof *tree->maps);
    tree->owner = allocate(n, sizeof *tree->owner);
    tree->rows = tree_contribution_rows(base);
    if (!tree->node || !tree->maps || !tree->owner || !tree->rows)
        return false;
    memcpy(tree->node, base->node, base->nodes * sizeof *tree->node);
    memcpy(tree->maps, base->maps, tree->maps_size * sizeof *tree->maps);
    for (int32_t s = 0; s < tree->nodes; s++)
        for (int32_t j = 0; j < tree->node[s].columns; j++)
            tree->owner[tree->node[s].first + j] = s;
    return true;
}

spica_status replan_for_cores(const spica_analysis *base, int workers, spica_analysis **analysis)
{
    spica_analysis *made = allocate(1, sizeof *made);
    if (!made)
        return SPICA_ERROR_MEMORY;
    *made = (spica_analysis){.references = 1,
                             .base = analysis_retain(base),
                             .settings = base->settings,
                             .pattern = base->pattern,
                             .schur = base->schur,
                             .tree = base->tree,
                             .matching = base->matching,
                             .asked_place = base->asked_place,
                             .ordering = base->ordering,
                             .factor_entries = base->factor_entries,
                             .flops = base->flops,
                             .seconds = base->seconds};
    made->settings.workers = workers;
    made->settings.cuda = made->settings.opencl = 0;
    const spica_status status = copy_tree(&made->tree, &base->tree, base->pattern.n)
                                    ? analysis_plan(made)
                                    : SPICA_ERROR_MEMORY;
    if (status < 0)
        replan_free(made);
    else
        *analysis = made;
    return status;
}

void replan_free(spica_analysis *analysis)
{
    analysis->tree.front_row = NULL;
    tree_free(&analysis->tree);
    plan_free(&analysis->plan);
    analysis_release(analysis->base);
    free(analysis);
}
