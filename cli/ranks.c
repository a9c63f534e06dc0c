/* Starts and ends MPI for the command's --mpi, or refuses it in a build without MPI. */
#include "cli/ranks.h"

#include "base/status.h"
#include "config.h"

#if SPICA_HAVE_MPI
#include "runtime/mpi/world.h"

spica_status join_ranks(struct cluster **cluster)
{
    return world_open(MPI_COMM_WORLD, cluster);
}

void leave_ranks(void)
{
    world_finalize();
}
#else
spica_status join_ranks(struct cluster **cluster)
{
    *cluster = NULL;
    return FAIL(SPICA_ERROR_RESOURCE, "--mpi is given, but Spica was built without MPI");
}

void leave_ranks(void)
{
}
#endif
