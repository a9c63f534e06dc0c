/* The messages within a job, sent through StarPU-MPI.
 *
 * Spica starts StarPU-MPI unless the application has, and never stops it: under StarPU 1.3 that is
 * a barrier on MPI_COMM_WORLD, whose other ranks may know nothing of Spica. Its thread sleeps
 * between jobs, and outlives restarts of StarPU. */
#include "runtime/mpi/messages.h"

#include "base/signals.h"
#include "runtime/mpi/world.h"
#include "runtime/starpu/environment.h"

#include <glob.h>
#include <semaphore.h>
#include <starpu_mpi.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

/* Who started StarPU-MPI: Spica, or the application. */
static enum { NOT_STARTED, OURS, THEIRS } ownership;

/* While any receive is posted, StarPU-MPI's thread polls, and would take half of a worker's core.
 * So this rank keeps sending itself a one-byte message, a beat, and the thread sleeps briefly in
 * the beat's callback. */
static struct {
    MPI_Comm communicator;
    int rank;
    starpu_data_handle_t from, to;
    _Atomic int ends;          /* the unfinished ends, send and receive, of the current beat */
    atomic_bool busy;          /* a message has been posted since the last beat */
    atomic_bool closing;       /* the job has no more messages */
    bool is_last;              /* the current beat began after `closing` was set */
    struct timespec pass_time; /* the sleep between two beats */
    sem_t stopped;             /* posted when the last beat is done */
} pulse;

/* StarPU 1.3 has no call that says whether its MPI thread runs, but it gives the thread a name. */
static bool thread_is_running(void)
{
    glob_t threads;
    bool found = false;
    if (glob("/proc/self/task/*/comm", GLOB_NOSORT, NULL, &threads) != 0)
        return false;
    for (size_t t = 0; t < threads.gl_pathc && !found; t++) {
        char name[32];
        FILE *file = fopen(threads.gl_pathv[t], "re");
        found = file && fgets(name, sizeof name, file) && strcmp(name, "MPI\n") == 0;
        if (file)
            fclose(file);
    }
    globfree(&threads);
    return found;
}

/* Features of StarPU-MPI that must be off, with the reasons. */
static char *const overriding[] = {
    "STARPU_DISPLAY_BINDINGS=0",         /* a barrier on MPI_COMM_WORLD */
    "STARPU_MPI_THREAD_MULTIPLE_SEND=0", /* beyond MPI_THREAD_SERIALIZED */
    "STARPU_COMM_STATS=0",               /* these two have room only for the first communicator */
    "STARPU_MPI_STATS=0",
    NULL,
};
static char *const defaults[] = {"STARPU_MPI_NOBIND=1", NULL};

static void start(MPI_Comm communicator)
{
    static struct environment_swap swap = {.variables = {overriding, defaults}};
    ownership = thread_is_running() ? THEIRS : OURS;
    if (ownership == THEIRS)
        return;
    const bool extended = environment_extend(&swap);
    const sigset_t callers = signals_block();
    starpu_mpi_init_comm(NULL, NULL, 0, communicator);
    signals_unblock(&callers);
    if (extended)
        environment_restore(&swap);
    MPI_Comm_set_errhandler(communicator, MPI_ERRORS_ARE_FATAL); /* which that has replaced */
}

/* A handle for one message, outside the dependencies of the task flow. */
static starpu_data_handle_t register_bytes(void *start, size_t bytes)
{
    starpu_data_handle_t handle;
    starpu_variable_data_register(&handle, STARPU_MAIN_RAM, (uintptr_t)start, bytes);
    starpu_data_set_sequential_consistency_flag(handle, 0);
    return handle;
}

/* Once both ends of a beat are done, sleeps if the rank was idle, and starts the next beat. */
static void beat_end_done(void *unused);

static void beat(void)
{
    pulse.ends = 2;
    pulse.is_last = pulse.closing;
    starpu_mpi_irecv_detached(pulse.to, pulse.rank, 0, pulse.communicator, beat_end_done, NULL);
    starpu_mpi_isend_detached(pulse.from, pulse.rank, 0, pulse.communicator, beat_end_done, NULL);
}

static void beat_end_done(void *unused)
{
    (void)unused;
    if (--pulse.ends > 0)
        return;
    if (pulse.is_last) {
        sem_post(&pulse.stopped);
        return;
    }
    if (!atomic_exchange(&pulse.busy, false) && !pulse.closing)
        nanosleep(&pulse.pass_time, NULL);
    beat();
}

void messages_begin(const struct cluster *cluster, double polling_interval)
{
    static char bytes[2];
    pulse.communicator = world_communicator(cluster);
    if (ownership != OURS)
        start(pulse.communicator);
    pulse.rank = cluster->rank;
    pulse.from = register_bytes(&bytes[0], 1);
    pulse.to = register_bytes(&bytes[1], 1);
    pulse.closing = false;
    pulse.pass_time = (struct timespec){.tv_nsec = (long)(1e9 * polling_interval)};
    sem_init(&pulse.stopped, 0, 0);
    if (ownership == OURS)
        beat();
}

static void message_done(void *handle)
{
    struct completion *completion = starpu_data_get_user_data(handle);
    starpu_data_unregister_submit(handle);
    completion->done(completion);
}

/* A send is synchronous, so that StarPU-MPI never allocates for data that comes early. StarPU-MPI
 * keeps the waiting ends of both directions in one table, so their tags must differ. */
void messages_post(const struct cluster *cluster, struct message message)
{
    starpu_data_handle_t handle = register_bytes(message.start, message.bytes);
    const starpu_mpi_tag_t tag =
        2 * message.number + (message.outgoing == (cluster->rank < message.peer));
    starpu_data_set_user_data(handle, message.completion);
    pulse.busy = true;
    if (message.outgoing)
        starpu_mpi_issend_detached_prio(handle, message.peer, tag, message.priority,
                                        pulse.communicator, message_done, handle);
    else
        starpu_mpi_irecv_detached(handle, message.peer, tag, pulse.communicator, message_done,
                                  handle);
}

/* After a last beat, StarPU-MPI's thread has no receive left to test, so this thread may call MPI
 * again. */
void messages_end(const struct cluster *cluster)
{
    (void)cluster;
    pulse.closing = true;
    if (ownership == THEIRS)
        beat();
    while (sem_wait(&pulse.stopped) != 0) /* interrupted by a signal */
        ;
    sem_destroy(&pulse.stopped);
    starpu_data_unregister(pulse.from);
    starpu_data_unregister(pulse.to);
}

/* StarPU-MPI uses a few tags, starting from the one that it reports. */
int messages_free_tag(void)
{
    return starpu_mpi_get_communication_tag() + 16;
}
