/* Launches that several operations are made of. */
#ifndef SPICA_KERNELS_DEVICE_STEPS_H
#define SPICA_KERNELS_DEVICE_STEPS_H

#include "kernels/device/task.h"

/* To(map[i], map[j]) += From(i, j), or =, for those i >= j that land in `to`. */
void scatter(struct device *device, struct operand from, const int32_t *map, const struct tile *to,
             int32_t landing);

/* Our own update, on operands numbered as in struct update. D and the map may be absent. */
void multiply(struct device *device, struct operand a, struct operand b, struct operand c,
              struct array d, struct array map, int32_t landing);

/* Our own B = B L^-T, with each entry as one chain. */
void substitute(struct device *device, struct operand l, struct operand b);

/* The part of a map that some rows and columns, neither empty, use. */
static inline struct array find_map(struct device *device, const int32_t *map, struct range rows,
                                    struct range columns)
{
    return FIND(device, map, min32(rows.first, columns.first), max32(rows.end, columns.end));
}

static inline struct range operand_rows(struct operand operand)
{
    return (struct range){operand.view.first_row, operand.view.first_row + operand.view.rows};
}

#endif
