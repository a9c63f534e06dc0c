/* The MPI transport. Its exchanges between jobs call MPI directly, while StarPU-MPI's thread
 * sleeps. */
#include "base/clock.h"
#include "runtime/mpi/messages.h"
#include "runtime/mpi/world.h"

#include <sched.h>

/* MPI's counts are ints, so longer blocks go in pieces of this size. */
enum { MOST_BYTES = 1 << 30 };

/* A rank that has waited this many seconds for the others, as it does while rank 0 orders the
 * matrix, sleeps between polls instead of spinning. */
static const double BRIEF = 1e-3;
static const struct timespec NAP = {.tv_nsec = 100000};

static int piece_at(size_t at, size_t bytes)
{
    return bytes - at < MOST_BYTES ? (int)(bytes - at) : MOST_BYTES;
}

static void least(const struct cluster *cluster, int64_t *values, int count)
{
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, values, count, MPI_INT64_T, MPI_MIN, world_communicator(cluster),
                   &request);
    const double start = clock_seconds();
    for (int done; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done;) {
        if (clock_seconds() - start < BRIEF)
            sched_yield();
        else
            nanosleep(&NAP, NULL);
    }
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

static void broadcast(const struct cluster *cluster, int root, void *block, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += MOST_BYTES)
        MPI_Bcast((char *)block + at, piece_at(at, bytes), MPI_BYTE, root,
                  world_communicator(cluster));
}

static void merge(const struct cluster *cluster, void *block, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += MOST_BYTES)
        MPI_Allreduce(MPI_IN_PLACE, (char *)block + at, piece_at(at, bytes), MPI_BYTE, MPI_BOR,
                      world_communicator(cluster));
}

static void send(const struct cluster *cluster, int to, const void *block, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += MOST_BYTES)
        MPI_Send((const char *)block + at, piece_at(at, bytes), MPI_BYTE, to, messages_free_tag(),
                 world_communicator(cluster));
}

static void receive(const struct cluster *cluster, int from, void *block, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += MOST_BYTES)
        MPI_Recv((char *)block + at, piece_at(at, bytes), MPI_BYTE, from, messages_free_tag(),
                 world_communicator(cluster), MPI_STATUS_IGNORE);
}

const struct transport mpi_transport = {least,   broadcast,      merge,         send,
                                        receive, messages_begin, messages_post, messages_end};
