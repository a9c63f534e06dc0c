/* The steps of LDL^T. */
#include "kernels/cpu/pivoting.h"
#include "tests/kernels/device/rig.h"

enum { FIRST = 6 }; /* the window's first column */

static const int32_t *random_permutation(int32_t count)
{
    int32_t *permutation = new_array(INDICES, count, sizeof *permutation);
    for (int32_t k = 0; k < count; k++) {
        const int32_t other = random_below(&rig.seed, k + 1);
        permutation[k] = permutation[other];
        permutation[other] = k;
    }
    return permutation;
}

/* From the last tile that holds it. */
static double latest(const struct tile *from, int32_t count, int32_t i, int32_t j)
{
    while (i < from[count - 1].first_row || j < from[count - 1].first_column)
        count--;
    const struct tile *tile = &from[count - 1];
    return tile_column(tile, j - tile->first_column)[i - tile->first_row];
}

/* The window is `old` leftover columns of an earlier step, and then fresh ones. The leftovers'
 * tiles reach over the first of those, with stale values. */
static void gather_trial(int32_t old, int32_t order, int32_t rows, int32_t accepted)
{
    const struct range window = {FIRST, FIRST + order};
    const struct range leftover = {0, FIRST + old + 1};
    const struct range fresh = {FIRST + old, window.end};
    const struct range below = {window.end, window.end + rows};
    const struct tile top[] = {random_tile((struct range){0, fresh.first}, leftover),
                               random_tile(fresh, leftover), random_tile(fresh, fresh)};
    const struct tile side[] = {random_tile(below, leftover), random_tile(below, fresh)};
    const int32_t tops = old > 0 ? 3 : 1;
    const int32_t sides = old > 0 ? 2 : 1;
    const struct tile triangle = blank_tile(window, window);
    const struct tile columns = blank_tile(below, window);
    const int32_t *p = random_permutation(order);
    device_side();
    device_gather_triangle(rig.device, top + 3 - tops, tops, p, accepted, &triangle);
    device_gather_columns(rig.device, side + 2 - sides, sides, p, (struct range){accepted, order},
                          &columns);
    cpu_side();
    for (int32_t j = accepted; j < order; j++) {
        for (int32_t i = j; i < order; i++)
            tile_column(&triangle, j)[i] =
                latest(top, 3, FIRST + max32(p[i], p[j]), FIRST + min32(p[i], p[j]));
        for (int32_t i = 0; i < rows; i++)
            tile_column(&columns, j)[i] = latest(side, 2, below.first + i, FIRST + p[j]);
    }
    assert_sides_agree();
}

void windows_are_gathered(void)
{
    gather_trial(0, 1, 1, 0);
    gather_trial(0, 30, 300, 0);
    gather_trial(13, 45, 33, 10);
    gather_trial(40, 280, 5, 200);
    gather_trial(3, 9, 9, 9);
}

/* `small` decides whether the column under the zero pivot passes. */
static void apply_trial(int32_t order, int32_t accepted, int32_t rows, double small)
{
    const struct tile a11 = dominant_tile(FIRST, order, order);
    const struct tile b = random_tile((struct range){900, 900 + rows}, tile_columns(&a11));
    const double *d = random_pivots(accepted, order % 2);
    double *largest = new_array(NUMBERS, order, sizeof *largest);
    device_side();
    device_apply_pivots(rig.device, &a11, d, accepted, &b, small, largest);
    device_update_leftovers(rig.device, &a11, d, accepted, &b);
    device_update_leftovers(rig.device, &a11, d, accepted, &a11);
    cpu_side();
    apply_pivots(rig.cpu, &a11, d, accepted, &b, small, rig_negligible(), largest, rig.scratch);
    update_leftovers(rig.cpu, &a11, d, accepted, &b, rig.scratch);
    update_leftovers(rig.cpu, &a11, d, accepted, &a11, rig.scratch);
    assert_true(accepted <= 2 || largest[2] == (small < 1 && rows > 0 ? INFINITY : 0));
    assert_sides_agree();
}

void pivots_are_applied(void)
{
    apply_trial(1, 1, 1, 0);
    apply_trial(20, 20, 600, 1e-9);
    apply_trial(41, 17, 70, 100);
    apply_trial(12, 8, 0, 1e-9);
    apply_trial(331, 300, 90, 1e-9);
}
