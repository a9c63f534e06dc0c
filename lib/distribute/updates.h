/* Where the updates from a unit to its ancestors' tiles are made, and what they are added to.
 *
 * An update is made where the source has its own tiles (the fan-in scheme). If the ancestor's tile
 * lives elsewhere, the update goes to a local partial sum, which is sent and added to the tile
 * once. Where the order of the sums must be kept, an update is instead made at the home of its tile
 * (the fan-out scheme). With a single home, both come to updating the tile itself.
 *
 * Within one rank, a unit whose work is for one device fans in there. Any other fans out. */
#ifndef SPICA_LIB_DISTRIBUTE_UPDATES_H
#define SPICA_LIB_DISTRIBUTE_UPDATES_H

#include "lib/distribute/partials.h"
#include "lib/storage/layout.h"

/* A unit is a tiled node or a pruned subtree (lib/analyse/plan.h), and the "source" of an update is
 * the unit whose columns of L it comes from. */
struct update_routes {
    struct layout *layout;
    bool fans_in; /* set on several ranks or with devices, unless the result must be reproducible */
    struct partials partials;
    struct data identity;  /* the identity index map, as long as the tallest tiled front */
    struct data elsewhere; /* stands for any partial sum that is neither made nor added here */
};

/* The tile (i, j) of a unit. */
struct tile_index {
    int32_t unit, i, j;
};

/* Chooses the scheme for a Cholesky layout, which it borrows, and lists this rank's partial sums.
 * Call update_routes_free() after a failure too. */
spica_status update_routes_create(struct update_routes *routes, struct layout *layout);
void update_routes_free(struct update_routes *routes);

/* Marks all partial sums as empty, at the start of a factorization. */
void update_routes_reset(struct update_routes *routes);

/* Whether this process may make any of the updates from `source` to `ancestor`, or send data for
 * them. If not, it need not submit their tasks. */
bool updates_concern_us(const struct update_routes *routes, int32_t source, int32_t ancestor);

/* Where the updates from unit `source` to a tile are made. */
struct home update_home(const struct update_routes *routes, int32_t source, struct tile_index tile);

/* The data that the updates from unit `source` to a tile are added to: the tile itself, a partial
 * sum, or `routes->elsewhere`. On the first use of a partial sum in a job, it submits a task with
 * these attributes that zeroes the sum. */
struct data *update_target(struct update_routes *routes, struct task_attributes attributes,
                           int32_t source, struct tile_index tile);

/* Submits the tasks that add the partial sums for block column j of unit u into its tiles, and
 * frees the sums' buffers after them. All updates from u's descendants must have been submitted. */
void submit_partial_sums(struct update_routes *routes, struct task_attributes attributes, int32_t u,
                         int32_t j);

#endif
