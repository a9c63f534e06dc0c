/* Rebuilds the dependency graph of a profile's tasks, and replays it to find the runtime's overhead
 * and the critical path.
 *
 * The uses of one piece of data, in the order of submission, fall into phases: one writer, or
 * consecutive readers, or consecutive commuting tasks. A task is ready when, for each of its uses,
 * the phase before is over. */
#include "runtime/graph.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>

/* One task's use of one piece of data. A phase's first use, its head, holds the phase's state. */
struct use {
    struct touch touch;
    int64_t task;
    int64_t index;       /* among all uses, task after task */
    int64_t phase, left; /* the position of the head; in the head, the tasks not yet done */
    double end;          /* in the head, the latest end among the tasks that are done */
};

/* A task during a replay. */
struct vertex {
    int64_t first_use; /* the index of its first use */
    int64_t waiting;   /* the phases that must still end before it is ready */
    double ready;      /* the time at which it became ready */
};

struct graph {
    const struct profile *profile;
    int64_t uses;
    struct use *use; /* sorted by data, then by task */
    int64_t *place;  /* the position in `use` of each index */
    struct vertex *vertex;
    int64_t *queue, queued; /* a heap of the ready tasks, by `key` */
    double *key;
    double *free_at; /* when each worker ended its latest task */
};

static int by_data(const void *left, const void *right)
{
    const struct use *a = left, *b = right;
    if (a->touch.data != b->touch.data)
        return a->touch.data < b->touch.data ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

/* Lists and sorts the uses, and points each to the head of its phase. */
static void find_phases(struct graph *graph)
{
    for (int64_t t = 0, u = 0; t < graph->profile->tasks; t++) {
        const struct task_record *record = graph->profile->record[t];
        graph->vertex[t].first_use = u;
        for (int32_t i = 0; i < record->touches; i++, u++)
            graph->use[u] = (struct use){.touch = record->touch[i], .task = t, .index = u};
    }
    qsort(graph->use, graph->uses, sizeof *graph->use, by_data);
    for (int64_t u = 0; u < graph->uses; u++) {
        struct use *use = &graph->use[u];
        const bool follows = u > 0 && use[-1].touch.data == use->touch.data;
        const bool joins = follows && use[-1].touch.sharing == use->touch.sharing &&
                           use->touch.sharing != SHARING_NONE;
        use->phase = joins ? use[-1].phase : u;
        graph->place[use->index] = u;
    }
}

static void enqueue(struct graph *graph, int64_t task, bool as_run)
{
    const double key =
        as_run ? graph->profile->record[task]->task.start : graph->vertex[task].ready;
    int64_t at = graph->queued++;
    for (; at > 0 && graph->key[graph->queue[(at - 1) / 2]] > key; at = (at - 1) / 2)
        graph->queue[at] = graph->queue[(at - 1) / 2];
    graph->key[task] = key;
    graph->queue[at] = task;
}

static int64_t dequeue(struct graph *graph)
{
    int64_t *queue = graph->queue;
    const int64_t first = queue[0], last = queue[--graph->queued];
    int64_t at = 0;
    for (int64_t child = 1; child < graph->queued; at = child, child = 2 * at + 1) {
        child +=
            child + 1 < graph->queued && graph->key[queue[child + 1]] < graph->key[queue[child]];
        if (graph->key[queue[child]] >= graph->key[last])
            break;
        queue[at] = queue[child];
    }
    queue[at] = last;
    return first;
}

/* Resets the counters for a replay, and queues the tasks that depend on no other. */
static void rewind_graph(struct graph *graph, bool as_run)
{
    for (int64_t t = 0; t < graph->profile->tasks; t++)
        graph->vertex[t].ready = as_run ? graph->profile->record[t]->submitted : 0;
    for (struct use *use = graph->use; use < graph->use + graph->uses; use++) {
        struct use *head = &graph->use[use->phase];
        use->end = 0;
        head->left++;
        graph->vertex[use->task].waiting +=
            use->phase > 0 && head[-1].touch.data == use->touch.data;
    }
    for (int64_t t = 0; t < graph->profile->tasks; t++)
        if (graph->vertex[t].waiting == 0)
            enqueue(graph, t, as_run);
}

/* The head of the phase that holds a task's use number `touch`. */
static struct use *phase_of(const struct graph *graph, int64_t task, int32_t touch)
{
    return &graph->use[graph->use[graph->place[graph->vertex[task].first_use + touch]].phase];
}

/* Notes that a task of a phase ended at time `end`. The last one releases the next phase. */
static void leave_phase(struct graph *graph, struct use *head, double end, bool as_run)
{
    head->end = fmax(head->end, end);
    if (--head->left > 0)
        return;
    const struct use *last = graph->use + graph->uses, *next = head;
    while (next < last && next->phase == head->phase)
        next++;
    for (const struct use *use = next;
         use < last && use->touch.data == head->touch.data && use->phase == next->phase; use++) {
        struct vertex *vertex = &graph->vertex[use->task];
        vertex->ready = fmax(vertex->ready, head->end);
        if (--vertex->waiting == 0)
            enqueue(graph, use->task, as_run);
    }
}

/* With `as_run`, replays the tasks at their recorded times, and returns the seconds for which they
 * were ready, with their worker free, but had not started. Otherwise starts each task as early as
 * it can, and returns the length of the critical path. */
static double play(struct graph *graph, bool as_run)
{
    double result = 0;
    for (rewind_graph(graph, as_run); graph->queued > 0;) {
        const int64_t t = dequeue(graph);
        const struct task_record *record = graph->profile->record[t];
        const spica_task *task = &record->task;
        double ready = graph->vertex[t].ready;
        for (int32_t i = 0; i < record->touches; i++)
            if (record->touch[i].sharing == SHARING_IN_TURN)
                ready = fmax(ready, phase_of(graph, t, i)->end);
        const double end = as_run ? task->end : ready + task->end - task->start;
        if (as_run) {
            result += fmax(0, task->start - fmax(ready, graph->free_at[task->worker]));
            graph->free_at[task->worker] = end;
        } else {
            result = fmax(result, end);
        }
        for (int32_t i = 0; i < record->touches; i++)
            leave_phase(graph, phase_of(graph, t, i), end, as_run);
    }
    return result;
}

spica_status profile_breakdown(const struct profile *profile, struct breakdown *breakdown)
{
    struct graph graph = {.profile = profile};
    int32_t workers = 0;
    *breakdown = (struct breakdown){0};
    for (int64_t t = 0; t < profile->tasks; t++) {
        const struct task_record *record = profile->record[t];
        graph.uses += record->touches;
        workers = max32(workers, record->task.worker + 1);
        breakdown->tasks += record->task.end - record->task.start;
    }
    graph.use = allocate(graph.uses, sizeof *graph.use);
    graph.place = allocate(graph.uses, sizeof *graph.place);
    graph.vertex = allocate_zeroed(profile->tasks, sizeof *graph.vertex);
    graph.queue = allocate_zeroed(profile->tasks, sizeof *graph.queue);
    graph.key = allocate(profile->tasks, sizeof *graph.key);
    graph.free_at = allocate_zeroed(workers, sizeof *graph.free_at);
    void *blocks[] = {graph.use, graph.place, graph.vertex, graph.queue, graph.key, graph.free_at};
    const bool room =
        graph.use && graph.place && graph.vertex && graph.queue && graph.key && graph.free_at;
    if (room) {
        find_phases(&graph);
        breakdown->runtime = play(&graph, true);
        breakdown->critical_path = play(&graph, false);
    }
    for (int b = 0; b < COUNT_OF(blocks); b++)
        free(blocks[b]);
    return room ? SPICA_OK : SPICA_ERROR_MEMORY;
}
