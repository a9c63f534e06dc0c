/* Makes a cluster of an MPI communicator, and finds which of its ranks share cores and devices. */
#include "runtime/mpi/world.h"

#include "base/machine.h"
#include "base/memory.h"
#include "base/status.h"
#include "config.h"
#include "runtime/visible.h"

#include <unistd.h>

/* A cluster and its duplicate communicator. The list of them lasts as long as the process. */
static struct world {
    struct cluster cluster;
    MPI_Comm communicator;
    struct world *next;
} * worlds;

MPI_Comm world_communicator(const struct cluster *cluster)
{
    return ((const struct world *)cluster)->communicator;
}

static pid_t starter; /* the process in which Spica started MPI, or 0 */

/* MPI is finalized only on a successful exit: after a failure the other ranks may never join in,
 * and mpirun ends them. A child of fork() inherits this handler, but is not a rank. */
static void finalize_at_exit(int exit_status, void *unused)
{
    (void)unused;
    int finalized;
    MPI_Finalized(&finalized);
    if (!finalized && exit_status == 0 && getpid() == starter)
        MPI_Finalize();
}

static spica_status start_mpi(void)
{
    int initialized, finalized, level;
    MPI_Initialized(&initialized);
    MPI_Finalized(&finalized);
    if (finalized)
        return FAIL(SPICA_ERROR_STATE, "MPI has been finalized");
    if (initialized)
        return SPICA_OK;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level) != MPI_SUCCESS)
        return FAIL(SPICA_ERROR_RESOURCE, "MPI could not start");
    starter = getpid();
    on_exit(finalize_at_exit, NULL);
    return SPICA_OK;
}

/* This rank's index among the ranks of a communicator that pass the same hash. */
static struct portion portion_by(MPI_Comm communicator, uint64_t hash)
{
    MPI_Comm alike;
    struct portion portion;
    MPI_Comm_split(communicator, (int)(hash >> 33), 0, &alike);
    MPI_Comm_rank(alike, &portion.index);
    MPI_Comm_size(alike, &portion.ranks);
    MPI_Comm_free(&alike);
    return portion;
}

/* Finds the ranks that share this rank's machine, its cores and its devices. */
static void share_node(struct world *world)
{
    MPI_Comm node;
    MPI_Comm_split_type(world->communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    world->cluster.node = portion_by(node, 0);
    world->cluster.cores = portion_by(node, machine_affinity_hash());
    const bool asks_cuda = SPICA_HAVE_CUDA && world->cluster.node.ranks > 1;
    world->cluster.devices = portion_by(node, visible_devices_hash(asks_cuda));
    MPI_Comm_free(&node);
}

/* The world that has the same ranks in the same order, or null. */
static struct world *find_world(MPI_Comm communicator)
{
    for (struct world *world = worlds; world; world = world->next) {
        int likeness;
        MPI_Comm_compare(communicator, world->communicator, &likeness);
        if (likeness == MPI_CONGRUENT)
            return world;
    }
    return NULL;
}

static spica_status make_world(MPI_Comm communicator, struct world **world)
{
    struct world made = {.cluster.transport = &mpi_transport, .next = worlds};
    if (MPI_Comm_dup(communicator, &made.communicator) != MPI_SUCCESS)
        return FAIL(SPICA_ERROR_RESOURCE, "MPI could not duplicate the communicator");
    MPI_Comm_set_errhandler(made.communicator, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(communicator, &made.cluster.rank);
    MPI_Comm_size(communicator, &made.cluster.size);
    *world = allocate(1, sizeof made);
    const spica_status status =
        cluster_finish(&made.cluster, *world ? SPICA_OK : SPICA_ERROR_MEMORY);
    if (status < 0 || !*world) {
        MPI_Comm_free(&made.communicator);
        free(*world);
        return status < 0 ? status : SPICA_ERROR_MEMORY;
    }
    **world = made;
    worlds = *world;
    return SPICA_OK;
}

spica_status world_open(MPI_Comm communicator, struct cluster **cluster)
{
    if (communicator == MPI_COMM_NULL)
        return FAIL(SPICA_ERROR_ARGUMENT, "the communicator is MPI_COMM_NULL");
    TRY(start_mpi());
    int is_inter;
    MPI_Comm_test_inter(communicator, &is_inter);
    if (is_inter)
        return FAIL(SPICA_ERROR_ARGUMENT, "the communicator is an intercommunicator");
    struct world *world = find_world(communicator);
    if (!world)
        TRY(make_world(communicator, &world));
    share_node(world);
    *cluster = &world->cluster;
    return SPICA_OK;
}

void world_finalize(void)
{
    MPI_Finalize();
}
