/* Copies an analysis from rank 0 to the other ranks: first the struct, bit for bit, and then each
 * array that it points to. */
#include "lib/distribute/broadcast.h"

#include "base/memory.h"
#include "base/status.h"

/* One array of an analysis: the address of the pointer to it, and the number and size of its
 * items. */
struct array {
    void *pointer;
    int64_t count;
    size_t size;
};

#define ARRAY(items, count) ((struct array){&(items), (items) ? (count) : -1, sizeof *(items)})

enum { ARRAYS = 16 };

/* Lists the arrays that are copied. One whose pointer is null gets a negative count. In a bitwise
 * copy the pointers are still rank 0's, and are only compared with null. */
static void list_arrays(spica_analysis *a, int64_t slots, struct array array[ARRAYS])
{
    const int64_t n = a->pattern.n;
    const struct array all[] = {
        ARRAY(a->pattern.order, n),
        ARRAY(a->pattern.position, n),
        ARRAY(a->pattern.start, n + 1),
        ARRAY(a->pattern.variable, slots),
        ARRAY(a->tree.node, a->tree.nodes),
        ARRAY(a->tree.maps, a->tree.maps_size),
        ARRAY(a->tree.front_row, slots),
        ARRAY(a->plan.unit, a->plan.units),
        ARRAY(a->plan.sequence, a->plan.units),
        ARRAY(a->plan.link, a->plan.links),
        ARRAY(a->plan.member, a->plan.members),
        ARRAY(a->plan.output_size, a->plan.outputs),
        ARRAY(a->asked_place, n),
        ARRAY(a->matching.scale, n),
        ARRAY(a->matching.anchor, n),
        ARRAY(a->matching.match, n),
    };
    _Static_assert(COUNT_OF(all) == ARRAYS, "the number of arrays");
    memcpy(array, all, sizeof all);
}

/* Replaces rank 0's pointers in a bitwise copy by new arrays, or by null after a failure, so that
 * the copy can always be freed. The map from the caller's entries to slots is dropped, since only
 * rank 0 reads the caller's matrix. */
static spica_status make_arrays(spica_analysis *copy, const struct array *array)
{
    spica_status status = SPICA_OK;
    copy->pattern.slot = NULL;
    for (int k = 0; k < ARRAYS; k++) {
        void *items = array[k].count < 0 ? NULL : allocate(array[k].count, array[k].size);
        memcpy(array[k].pointer, &items, sizeof items);
        if (array[k].count >= 0 && !items)
            status = SPICA_ERROR_MEMORY;
    }
    return status;
}

static spica_status broadcast(const struct settings *settings, spica_analysis **analysis)
{
    struct cluster *cluster = settings->cluster;
    const bool is_root = cluster->rank == 0;
    struct {
        spica_analysis analysis;
        int64_t slots;
    } head = {0};
    if (is_root) {
        memcpy(&head.analysis, *analysis, sizeof head.analysis);
        head.slots = pattern_slots(&(*analysis)->pattern);
    }
    TRY(cluster_broadcast(cluster, &head, sizeof head));
    if (!is_root) {
        *analysis = allocate(1, sizeof **analysis);
        if (!*analysis)
            return SPICA_ERROR_MEMORY;
        memcpy(*analysis, &head.analysis, sizeof head.analysis);
        (*analysis)->references = 1;
        (*analysis)->settings = *settings;
    }
    struct array array[ARRAYS];
    list_arrays(*analysis, head.slots, array);
    if (!is_root)
        TRY(make_arrays(*analysis, array));
    for (int k = 0; k < ARRAYS; k++) {
        void *items;
        memcpy(&items, array[k].pointer, sizeof items);
        if (items)
            TRY(cluster_broadcast(cluster, items, array[k].count * array[k].size));
    }
    return SPICA_OK;
}

spica_status broadcast_analysis(const struct settings *settings, spica_analysis **analysis)
{
    if (cluster_size(settings->cluster) == 1 || settings->cluster->rank == OBSERVER)
        return SPICA_OK;
    const spica_status status = broadcast(settings, analysis);
    if (status < 0) {
        analysis_release(*analysis);
        *analysis = NULL;
    }
    return status;
}
