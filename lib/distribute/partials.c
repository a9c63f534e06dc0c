/* Lists the partial sums of a Cholesky factorization on several ranks or devices, by walking the
 * plan's links from each unit to its ancestors. */
#include "lib/distribute/partials.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/analyse/placement.h"

/* The bounding box, in the ancestor's front, of some updates with one key. */
struct box {
    struct partial_key key;
    struct range rows, columns;
};

struct boxes {
    int64_t count, capacity;
    struct box *item;
};

static int compare_keys(const void *left, const void *right)
{
    const struct partial_key *a = left;
    const struct partial_key *b = right;
    if (a->unit != b->unit)
        return a->unit - b->unit;
    if (a->j != b->j || a->i != b->i)
        return a->j != b->j ? a->j - b->j : a->i - b->i;
    return a->rank != b->rank ? a->rank - b->rank : a->device - b->device;
}

/* The smallest range that contains both. */
static struct range hull(struct range a, struct range b)
{
    return (struct range){min32(a.first, b.first), max32(a.end, b.end)};
}

/* Sorts the boxes by key, and replaces those with the same key by their bounding box. */
static void join(struct boxes *boxes)
{
    if (boxes->count == 0)
        return;
    qsort(boxes->item, boxes->count, sizeof *boxes->item, compare_keys);
    struct box *last = boxes->item;
    for (const struct box *box = last + 1; box < boxes->item + boxes->count; box++) {
        if (compare_keys(last, box) != 0)
            *++last = *box;
        last->rows = hull(last->rows, box->rows);
        last->columns = hull(last->columns, box->columns);
    }
    boxes->count = last - boxes->item + 1;
}

/* Appends a box. A full list is joined before it grows, so that its size follows the number of
 * distinct keys and not that of updates. */
static spica_status add(struct boxes *boxes, struct box box)
{
    if (boxes->count == boxes->capacity) {
        join(boxes);
        const int64_t capacity = 2 * boxes->count + 64;
        struct box *grown = reallocate(boxes->item, capacity, sizeof *grown);
        if (!grown)
            return SPICA_ERROR_MEMORY;
        boxes->item = grown;
        boxes->capacity = capacity;
    }
    boxes->item[boxes->count++] = box;
    return SPICA_OK;
}

/* The smallest range that contains the images of `rows` under an increasing map. */
static struct range image(const int32_t *map, struct range rows)
{
    return (struct range){map[rows.first], map[rows.end - 1] + 1};
}

/* Adds a box for each tile that one link updates from a rank or a device other than the tile's, if
 * `rank` is one of those two ranks or an observer. */
static spica_status add_link(struct boxes *boxes, const spica_analysis *analysis,
                             const struct unit *source, const struct link *link, int rank)
{
    const struct plan *plan = &analysis->plan;
    const struct unit *ancestor = &plan->unit[link->ancestor];
    const int32_t *map = analysis->tree.maps + link->map;
    const int32_t rows = analysis->tree.node[link->source].rows;
    struct partial_key key = {.unit = link->ancestor, .device = device_served(source)};
    for (struct range left = link->columns, b; left.first < left.end; left.first = b.end) {
        b = tiling_next_block(&ancestor->tiling, map, left, &key.j);
        for (struct range a = {b.first, rows}; a.first < rows; a = (struct range){a.end, rows}) {
            a = tiling_next_block(&ancestor->tiling, map, a, &key.i);
            key.rank = plan_owner(plan, source, key.i, key.j);
            const int owner = plan_owner(plan, ancestor, key.i, key.j);
            const bool is_remote =
                key.rank != owner ||
                (key.device != ANY_DEVICE && key.device != column_device(ancestor, key.j));
            if (is_remote && (rank == key.rank || rank == owner || rank == OBSERVER))
                TRY(add(boxes, (struct box){key, image(map, a), image(map, b)}));
        }
    }
    return SPICA_OK;
}

/* The sums of devices need an address on the host, for eviction and for tasks on the cores. */
static spica_status give_memory(struct partials *partials)
{
    int64_t bytes = 0;
    for (int64_t p = 0; p < partials->count; p++)
        bytes += (int64_t)data_bytes(&partials->item[p].data);
    char *next = partials->memory = allocate_aligned(bytes, 1);
    if (!next)
        return SPICA_ERROR_MEMORY;
    for (int64_t p = 0; p < partials->count; p++) {
        partials->item[p].data.tile.items = next;
        next += data_bytes(&partials->item[p].data);
    }
    return SPICA_OK;
}

static spica_status list(struct partials *partials, const spica_analysis *analysis, int rank,
                         int64_t entry_bytes, struct boxes *boxes)
{
    const struct plan *plan = &analysis->plan;
    for (const struct unit *unit = plan->unit; unit < plan->unit + plan->units; unit++)
        for (int32_t l = unit->links.first; l < unit->links.end; l++)
            TRY(add_link(boxes, analysis, unit, &plan->link[l], rank));
    join(boxes);
    partials->item = allocate(boxes->count, sizeof *partials->item);
    if (!partials->item)
        return SPICA_ERROR_MEMORY;
    partials->count = boxes->count;
    for (int64_t p = 0; p < boxes->count; p++) {
        const struct box *box = &boxes->item[p];
        const struct data sum = data_tile(tile_shape(box->rows, box->columns), entry_bytes);
        const struct home home = {true, box->key.rank, box->key.device};
        partials->item[p] =
            (struct partial){.key = box->key, .data = data_migrating_from(home, sum)};
    }
    return plan->ranks == 1 && partials->count > 0 ? give_memory(partials) : SPICA_OK;
}

spica_status partials_list(struct partials *partials, const spica_analysis *analysis, int rank,
                           int64_t entry_bytes)
{
    struct boxes boxes = {0};
    const spica_status status = list(partials, analysis, rank, entry_bytes, &boxes);
    free(boxes.item);
    return status;
}

void partials_free(struct partials *partials)
{
    for (int64_t p = 0; partials->memory && p < partials->count; p++)
        data_unregister_no_coherency(&partials->item[p].data);
    free(partials->memory);
    free(partials->item);
    *partials = (struct partials){0};
}

struct partial *partials_from(const struct partials *partials, struct partial_key key)
{
    int64_t first = 0;
    for (int64_t end = partials->count; first < end;) {
        const int64_t middle = first + (end - first) / 2;
        if (compare_keys(&partials->item[middle].key, &key) < 0)
            first = middle + 1;
        else
            end = middle;
    }
    return partials->item + first;
}

struct partial *partials_find(const struct partials *partials, struct partial_key key)
{
    struct partial *at = partials_from(partials, key);
    return at < partials->item + partials->count && compare_keys(&at->key, &key) == 0 ? at : NULL;
}
