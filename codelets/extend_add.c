/* The task `extend_add` adds a child's contribution block C into one block column of its parent's
 * front F: F(map[i], map[j]) += C(i, j), for the i >= j that land in the given tiles.
 *
 * Buffers:
 *   R   the child's map: `outgoing` rows of F, then the order of each of a subtree's `roots`
 *   R   C: `sources` tiles of one block column of the child, or a subtree's output buffer,
 *       which has a packed triangle for each root
 *   RW  one or more tiles of a block column of F */
#include "codelets/shared.h"

#include "base/numbers.h"

enum { MAP, SOURCES };

struct arguments {
    /* `sources` counts the buffers of C. The rest is as in struct contribution. */
    int32_t origin, sources;
    int32_t outgoing, roots;
};

/* Adds one tile or packed triangle of the child into each of the parent's tiles. */
static void add(const struct call *call, const struct tile *from, const int32_t *map)
{
    const struct arguments *arguments = call->arguments;
    for (int32_t t = SOURCES + arguments->sources; t < call->buffers; t++) {
        if (call->device)
            device_assemble(call->device, from, map, &call->buffer[t]);
        else
            call->kernels->assemble(from, map, &call->buffer[t]);
    }
}

/* The part of a tile from row and column `origin` on, numbered from there. */
static struct tile from_origin(const struct tile *tile, int32_t origin)
{
    const int32_t i = max32(0, origin - tile->first_row);
    const int32_t j = max32(0, origin - tile->first_column);
    struct tile part = tile_block(tile, i, j, tile->rows - i, tile->columns - j);
    part.first_row -= origin;
    part.first_column -= origin;
    return part;
}

static void extend_add(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const int32_t *map = call->buffer[MAP].items;
    const int32_t *order = map + arguments->outgoing;
    scalar *output = call->buffer[SOURCES].a;
    for (int32_t root = 0; root < arguments->roots; root++) {
        const struct tile triangle = packed_tile(output, (struct range){0, order[root]});
        add(call, &triangle, map);
        output += triangle_size(order[root]);
        map += order[root];
    }
    for (int32_t s = 0; arguments->roots == 0 && s < arguments->sources; s++) {
        const struct tile part = from_origin(&call->buffer[SOURCES + s], arguments->origin);
        add(call, &part, map);
    }
}

static const struct codelet codelet = {.type = TASK_EXTEND_ADD,
                                       .argument_bytes = sizeof(struct arguments),
                                       .cpu = extend_add,
                                       .device = extend_add};

/* Each entry that is added counts three times: two reads and a write. */
static struct work work_of(const struct contribution *contribution, struct tiles column)
{
    const int32_t *map = contribution->map->tile.items;
    const int32_t *order = map + contribution->outgoing;
    double entries = 0;
    for (int32_t root = 0; root < contribution->roots; map += order[root++])
        entries += landing_entries(map, (struct range){0, order[root]}, order[root], column.data);
    if (contribution->roots == 0) {
        const struct tile first =
            from_origin(&contribution->tiles.data->tile, contribution->origin);
        entries = landing_entries(map, tile_columns(&first), contribution->outgoing, column.data);
    }
    return (struct work){0, 3 * entries,
                         max32(contribution->roots, 1) *
                             (contribution->tiles.count + column.count - 1)};
}

void submit_extend_add(struct task_attributes attributes, struct contribution contribution,
                       struct tiles column)
{
    task_declare(attributes, &codelet, work_of(&contribution, column));
    task_access(attributes.job, contribution.map, READ);
    access_tiles(attributes.job, contribution.tiles, READ);
    access_tiles(attributes.job, column, contribution.commutes ? COMMUTE : READ_WRITE);
    task_submit(attributes.job, &(struct arguments){contribution.origin, contribution.tiles.count,
                                                    contribution.outgoing, contribution.roots});
}
