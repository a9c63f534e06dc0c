/* Gathers on rank 0 the entries that the ranks hold of a matrix, as one list of triplets. */
#include "lib/distribute/gather.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/matrix/view.h"

#include <string.h>

/* The description of one rank's part of the matrix, which all ranks exchange. */
struct offer {
    int64_t n, entries;
    int32_t triangle, base;
    int32_t is_given, lacks_values;
};

/* Sets `all` to the description of the whole matrix. Fails if the parts disagree, or if there are
 * none. */
static spica_status add_offers(const struct offer *offer, int ranks, struct offer *all)
{
    *all = (struct offer){0};
    for (int r = 0, first = -1; r < ranks; r++) {
        if (!offer[r].is_given)
            continue;
        if (first < 0)
            *all = (struct offer){offer[r].n, 0, offer[r].triangle, offer[r].base, true, false};
        first = first < 0 ? r : first;
        if (offer[r].n != all->n || offer[r].triangle != all->triangle ||
            offer[r].base != all->base)
            return FAIL(SPICA_ERROR_ARGUMENT,
                        "the matrices of ranks %d and %d differ in order, triangle or base", first,
                        r);
        all->entries += offer[r].entries;
        all->lacks_values |= offer[r].lacks_values;
    }
    return all->is_given ? SPICA_OK : FAIL(SPICA_ERROR_ARGUMENT, "the matrix is null on all ranks");
}

/* Writes the row and the column of each entry of `a`, counted from its base. */
static spica_status list_indices(const spica_matrix *a, struct gathered *to)
{
    struct view_walk walk;
    for (view_begin(&walk, a); view_next(&walk);) {
        for (int32_t e = 0; e < walk.count; e++) {
            to->rows[walk.first + e] = walk.row[e] + a->base;
            to->columns[walk.first + e] = walk.column[e] + a->base;
        }
    }
    return walk.status;
}

/* Sends every rank's entries to rank 0, which stores them in the order of the ranks. */
static spica_status hand_in_entries(struct cluster *cluster, const spica_matrix *a,
                                    const struct offer *offer, struct offer all,
                                    struct gathered *whole)
{
    const bool is_root = cluster->rank == 0;
    const int64_t room = is_root ? all.entries : offer[cluster->rank].entries;
    whole->rows = allocate(room, sizeof *whole->rows);
    whole->columns = allocate(room, sizeof *whole->columns);
    whole->values = allocate(is_root && !all.lacks_values ? room : 0, sizeof *whole->values);
    if (!whole->rows || !whole->columns || !whole->values)
        return SPICA_ERROR_MEMORY;
    TRY(cluster_agree(cluster, a ? list_indices(a, whole) : SPICA_OK));
    int64_t at = 0;
    for (int r = cluster->rank; r < (is_root ? cluster->size : cluster->rank + 1); r++) {
        const size_t count = offer[r].entries;
        cluster_hand_in(cluster, r, whole->rows, whole->rows + at, count * sizeof(int32_t));
        cluster_hand_in(cluster, r, whole->columns, whole->columns + at, count * sizeof(int32_t));
        if (!all.lacks_values)
            cluster_hand_in(cluster, r, a ? a->values : NULL, whole->values + at,
                            count * sizeof(double));
        at += offer[r].entries;
    }
    if (is_root)
        whole->view = (spica_matrix){.n = all.n,
                                     .entries = all.entries,
                                     .rows = whole->rows,
                                     .columns = whole->columns,
                                     .values = all.lacks_values ? NULL : whole->values,
                                     .layout = SPICA_TRIPLETS,
                                     .triangle = (spica_triangle)all.triangle,
                                     .base = all.base};
    return SPICA_OK;
}

static spica_status gather_offered(struct cluster *cluster, const spica_matrix *a,
                                   const struct offer *offer, struct gathered *whole)
{
    struct offer all;
    TRY(add_offers(offer, cluster->size, &all));
    whole->view.n = all.n;
    const bool root_has_all = offer[0].is_given && offer[0].entries == all.entries;
    if (!root_has_all)
        return hand_in_entries(cluster, a, offer, all, whole);
    if (cluster->rank == 0 && a)
        whole->view = *a;
    return SPICA_OK;
}

spica_status gather_matrix(struct cluster *cluster, const spica_matrix *a, bool needs_values,
                           struct gathered *whole)
{
    *whole = (struct gathered){0};
    if (!cluster || cluster->rank == OBSERVER) {
        TRY(view_check(a, needs_values));
        whole->view = *a;
        return SPICA_OK;
    }
    struct offer own = {0};
    if (a) {
        TRY(view_check(a, needs_values));
        own = (struct offer){a->n,
                             view_entries(a),
                             (int32_t)a->triangle,
                             a->base,
                             true,
                             !a->values && view_entries(a) > 0};
    }
    void *offers;
    TRY(cluster_collect(cluster, &own, sizeof own, &offers));
    const spica_status status = gather_offered(cluster, a, offers, whole);
    free(offers);
    return status;
}

void gathered_free(struct gathered *whole)
{
    free(whole->rows);
    free(whole->columns);
    free(whole->values);
}
