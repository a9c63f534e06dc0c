#!/bin/sh
# Usage: launch.sh RANKS PROGRAM [ARGUMENT ...]
# Runs that many ranks on this machine, whatever its cores, over shared memory and loopback alone.
# The variables are Open MPI's; other launchers ignore them.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 \
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none \
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo \
    OMPI_MCA_orte_execute_quiet=1 OMPI_MCA_odls_base_sigkill_timeout=0
exec mpiexec -n "$@"
