/* The multifrontal factorization P A P^T = L D L^T, with 1x1 and 2x2 pivots in D, after Duff and
 * Reid, "The multifrontal solution of indefinite sparse symmetric linear equations" (1983).
 *
 * Each node assembles a front F from A and from its children. It eliminates those fully summed
 * columns in which it finds stable pivots, F11 = L11 D L11^T and L21 = F21 L11^-T D^-1, and passes
 * F22 - L21 D L21^T to its parent. F22 includes the fully summed columns that are left, which are
 * thereby delayed. A subtree below the pruning line is one task, and step.c factors the fronts
 * above.
 *
 * Delays decide the size of a front, so the tasks cannot all be submitted in advance. The driver is
 * an event loop, which starts a front when the last of its children has chosen its pivots. */
#include "lib/ldlt/ldlt.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/ldlt/transfer.h"

/* A new leaf is started only when at most this many tasks for each worker are pending, so that
 * contribution blocks are assembled as fast as they are made. */
enum { FEW_PENDING = 8 };

spica_status ldlt_create(struct ldlt *ldlt, struct layout *layout)
{
    const struct plan *plan = &layout->analysis->plan;
    struct front *fronts = allocate(plan->units, sizeof *fronts);
    struct inbox *inboxes = allocate_zeroed(plan->ranks, sizeof *inboxes);
    struct pivoted_room *rooms = allocate_zeroed(plan->units, sizeof *rooms);
    if (!fronts || !inboxes || !rooms) {
        free(rooms);
        free(fronts);
        free(inboxes);
        return SPICA_ERROR_MEMORY;
    }
    *ldlt = (struct ldlt){.layout = layout, .front = fronts, .inbox = inboxes, .room = rooms};
    layout->heap = &ldlt->context.heap;
    const int64_t beyond_l =
        4 * (int64_t)layout->analysis->pattern.n / plan->ranks + 4 * plan->stack_size;
    heap_create(&ldlt->context.heap,
                layout_predicted_bytes(layout) * 3 / 2 + beyond_l * layout->entry_bytes);
    return SPICA_OK;
}

void ldlt_free(struct ldlt *ldlt)
{
    if (ldlt->front) {
        heap_unpin(&ldlt->context.heap);
        heap_destroy(&ldlt->context.heap);
    }
    free(ldlt->front);
    free(ldlt->inbox);
    free(ldlt->room);
    *ldlt = (struct ldlt){0};
}

/* Submits the task of subtree u, or the assembly and first pivoting step of a tiled front. */
static void start(const struct ldlt_driver *driver, int32_t u)
{
    if (driver->plan->unit[u].pruned) {
        subtree_start(driver, u);
    } else {
        front_assemble(driver, u);
        if (!job_failed(driver->job) && driver->layout->part[u].tiling.columns > 0)
            step_first(driver, u);
    }
}

/* Passes the contribution block of unit u to its parent, and starts the parent if u was the last
 * child that it waited for. */
static void hand_over(const struct ldlt_driver *driver, int32_t u)
{
    const int32_t parent = driver->plan->unit[u].parent;
    if (parent >= 0 && reaches_parent(driver, u) && --driver->ldlt->front[parent].waiting == 0)
        start(driver, parent);
}

/* Called when unit u has chosen all its pivots, though its updates may still be running. */
static void finish(const struct ldlt_driver *driver, int32_t u)
{
    const struct unit *unit = &driver->plan->unit[u];
    struct part *part = &driver->layout->part[u];
    part->delayed = part->received + range_size(unit->columns) - part->eliminated;
    if (!unit->pruned && !unit->is_schur)
        driver->ldlt->tally.delayed += part->delayed;
    hand_over(driver, u);
}

/* Handles one event. Returns 1 if it is the end of a subtree's task, and else 0. */
static int answer(const struct ldlt_driver *driver, const struct front_event *event)
{
    const int32_t u = event->subject;
    const struct unit *units = driver->plan->unit;
    switch (event->kind) {
    case EVENT_STEPPED:
        if (units[u].pruned ? !subtree_collect(driver, u) : step_next(driver, u))
            return 0;
        finish(driver, u);
        return units[u].pruned;
    case EVENT_ASSEMBLED:
        for (int32_t c = units[u].first_child; c >= 0; c = units[c].next_sibling)
            front_retire(driver, c);
        break;
    case EVENT_HELP:
        submit_helpers(front_attributes(driver, 0, URGENCY_PIVOTS, NULL),
                       &driver->ldlt->context.shared);
        break;
    default:
        if (transfer_answer(driver, event))
            hand_over(driver, u);
    }
    return 0;
}

/* The event loop. Between events it starts this rank's leaves in postorder, but only while the
 * subtrees under way do not outnumber the workers. */
static void submit(struct job *job, void *context)
{
    struct ldlt_driver *driver = context;
    const struct plan *plan = driver->plan;
    const int workers = job_workers(job);
    driver->job = job;
    layout_begin(driver->layout, job);
    inboxes_open(driver);
    for (int32_t leaf = 0, subtrees = 0; !job_failed(job);) {
        while (leaf < plan->units && (plan->unit[leaf].first_child >= 0 ||
                                      !unit_is_here(&driver->layout->placement, leaf)))
            leaf++;
        const bool may_start = leaf < plan->units && subtrees <= workers;
        const struct event *event = job_next_event(job, may_start ? FEW_PENDING * workers : 0);
        if (event) {
            subtrees -= answer(driver, (const struct front_event *)event);
        } else if (may_start) {
            subtrees += plan->unit[leaf].pruned;
            start(driver, leaf++);
        } else {
            break;
        }
    }
}

spica_status ldlt_run(struct ldlt *ldlt, struct job_settings *settings, double limit,
                      struct job_report *report)
{
    const struct plan *plan = &ldlt->layout->analysis->plan;
    struct ldlt_driver driver = {.ldlt = ldlt,
                                 .plan = plan,
                                 .layout = ldlt->layout,
                                 .heap = &ldlt->context.heap,
                                 .help = {.kind = EVENT_HELP}};
    layout_clear(ldlt->layout);
    heap_reset(driver.heap, limit);
    ldlt->context.excess = 0;
    ldlt->context.shared = shared_update_idle(&driver.help.event);
    ldlt->tally = (struct tally){0};
    for (int32_t u = 0; u < plan->units; u++) {
        ldlt->front[u] = (struct front){.stepped = {.kind = EVENT_STEPPED, u},
                                        .assembled = {.kind = EVENT_ASSEMBLED, u},
                                        .sent = {.kind = EVENT_SENT, u},
                                        .arrived = {.kind = EVENT_ARRIVED, u}};
        for (int32_t c = plan->unit[u].first_child; c >= 0; c = plan->unit[c].next_sibling)
            ldlt->front[u].waiting++;
    }

    /* A front has few sums, so taking them in a fixed order costs nothing. The choice of pivots
     * then does not depend on the schedule. */
    settings->commute = false;
    settings->top_priority = URGENCIES * min32(plan->units, INT32_MAX / URGENCIES);
    spica_status status = job_run(settings, submit, &driver, report);
    if (status == SPICA_OK && plan->units > 0 && plan->unit[plan->units - 1].is_schur)
        status = front_store_schur(&driver, plan->units - 1);
    for (int32_t u = 0; u < plan->units; u++)
        front_retire(&driver, u);
    inboxes_close(&driver);
    return status;
}
