/* The driver (kernels/device/driver.h) of a device that only prices its work; see dry.h. */
#include "perfmodels/dry.h"

#include <math.h>

static struct dry_device *dry_of(struct device *device)
{
    return (struct dry_device *)device;
}

static double launch_seconds(const struct dry_device *dry)
{
    return dry->own->task[TASK_UPDATE].fixed;
}

static double area(struct view view)
{
    return (double)view.rows * view.columns;
}

static struct range rows_of(struct view view)
{
    return (struct range){view.first_row, view.first_row + view.rows};
}

/* The work of C = beta C - A B^T, where C has `entries`. */
static struct work product_work(struct view a, struct view b, double entries, bool reads_c)
{
    return (struct work){2 * entries * a.columns, area(a) + area(b) + (1 + reads_c) * entries, 1};
}

/* The work of B = B L^-T. */
static struct work substitution_work(struct view l, struct view b)
{
    return (struct work){area(b) * l.columns, area(l) / 2 + 2 * area(b), l.columns};
}

static struct work cholesky_work(struct view a)
{
    return (struct work){trapezoid_flops(a.columns, a.columns), area(a), a.columns};
}

/* The entries on and below the diagonal in some rows and columns of a front. */
static double lower_entries(struct range rows, struct range columns)
{
    return update_flops(rows, columns, 1) / 2;
}

static double landing_entries(struct interval rows, struct interval columns)
{
    return lower_entries((struct range){rows.first, rows.end},
                         (struct range){columns.first, columns.end});
}

/* The entries that land in a launch's targets, whose arrays are its last. */
static double target_entries(const struct launch *launch, const struct target_shape *target)
{
    void *const *memory = launch->arrays + kernel_signatures[launch->kernel].arrays - MOST_TARGETS;
    double entries = 0;
    for (int t = 0; t < MOST_TARGETS && memory[t]; t++)
        entries += landing_entries(target[t].rows, target[t].columns);
    return entries;
}

/* Sets the work of a launch, and returns true, if its shape tells it. */
static bool work_of(const struct launch *launch, struct work *work)
{
    if (launch->kernel == KERNEL_LOAD) {
        work->entries = area(((const struct load_shape *)launch->shape)->to);
    } else if (launch->kernel == KERNEL_ASSEMBLE) {
        const struct assemble_shape *shape = launch->shape;
        work->entries =
            (shape->landing == LAND_ADD ? 3 : 2) * landing_entries(shape->rows, shape->columns);
    } else if (launch->kernel == KERNEL_ASSEMBLE_TILES) {
        const struct assemble_tiles_shape *shape = launch->shape;
        work->entries = 3 * target_entries(launch, shape->target);
    } else if (launch->kernel == KERNEL_UPDATE_TILES) {
        const struct update_tiles_shape *shape = launch->shape;
        *work = product_work(shape->a, shape->b, target_entries(launch, shape->target), true);
    } else if (launch->kernel == KERNEL_UPDATE) {
        const struct update_shape *shape = launch->shape;
        const double entries = lower_entries(rows_of(shape->a), rows_of(shape->b));
        *work = product_work(shape->a, shape->b, entries, shape->landing != LAND_OVERWRITE);
    } else if (launch->kernel == KERNEL_ELIMINATE) {
        const struct eliminate_shape *shape = launch->shape;
        *work = shape->factorizes ? cholesky_work(shape->l) : substitution_work(shape->l, shape->b);
    } else {
        return launch->kernel == KERNEL_CHECK; /* which reads only a diagonal */
    }
    return true;
}

static spica_status launch(struct device *device, const struct launch *launch)
{
    struct dry_device *dry = dry_of(device);
    const struct regression *all = &dry->own->task[TASK_UPDATE];
    const double groups = (double)launch->groups[0] * launch->groups[1];
    const double per_flop = fmax(all->per_flop, dry->own->task[TASK_FACTORIZE].per_flop / groups);
    struct work work = {0};
    dry->walks_tree |= !work_of(launch, &work);
    dry->seconds += launch_seconds(dry) + per_flop * work.flops + all->per_entry * work.entries;
    dry->flops += work.flops;
    return SPICA_OK;
}

static spica_status call_library(struct device *device, enum task_type like, struct work work)
{
    dry_of(device)->seconds += model_seconds(dry_of(device)->library, like, work);
    dry_of(device)->flops += work.flops;
    return SPICA_OK;
}

static spica_status gemm(struct device *device, struct operand a, struct operand b, bool transposed,
                         scalar beta, struct operand c)
{
    (void)transposed;
    return call_library(device, TASK_UPDATE, product_work(a.view, b.view, area(c.view), beta != 0));
}

static spica_status syrk(struct device *device, struct operand a, scalar beta, struct operand c)
{
    const double entries = (double)triangle_size(c.view.rows);
    return call_library(device, TASK_UPDATE, product_work(a.view, a.view, entries, beta != 0));
}

static spica_status trsm(struct device *device, struct operand l, bool transposed, struct operand b)
{
    (void)transposed;
    return call_library(device, TASK_SOLVE, substitution_work(l.view, b.view));
}

static spica_status potrf(struct device *device, struct operand a)
{
    return call_library(device, TASK_FACTORIZE, cholesky_work(a.view));
}

/* A driver's own copies are small, so each takes as long as a launch. */
static spica_status reset_findings(struct device *device)
{
    dry_of(device)->seconds += launch_seconds(dry_of(device));
    return SPICA_OK;
}

static spica_status fetch_findings(struct device *device, struct findings *answer)
{
    *answer = (struct findings){NO_COLUMN, NO_COLUMN};
    return reset_findings(device);
}

static spica_status copy(struct device *device, const struct copy *copy)
{
    (void)copy;
    return reset_findings(device);
}

static const struct driver driver = {.launch = launch,
                                     .reset_findings = reset_findings,
                                     .fetch_findings = fetch_findings,
                                     .copy = copy,
                                     .gemm = gemm,
                                     .syrk = syrk,
                                     .trsm = trsm,
                                     .potrf = potrf};

void dry_open(struct dry_device *dry, const struct model *library, const struct model *own)
{
    *dry = (struct dry_device){.device = {.driver = &driver,
                                          .piece = CUDA_PIECE,
                                          .least_flops = LEAST_LIBRARY_FLOPS,
                                          .reach = SIZE_MAX,
                                          .workspace = &dry->seconds, /* any distinct addresses */
                                          .flags = &dry->flops,
                                          .answers = dry->answers},
                               .library = library,
                               .own = own};
}

double dry_seconds(const struct dry_device *dry, enum task_type type, struct work work)
{
    if (!dry->walks_tree)
        return dry->seconds;
    work.flops = fmax(0, work.flops - dry->flops);
    return dry->seconds + model_seconds(dry->own, type, work) - dry->own->task[type].fixed;
}
