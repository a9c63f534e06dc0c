sources += files(
  'apply.c',
  'assemble.c',
  'extend_add.c',
  'extended.c',
  'factorize.c',
  'init.c',
  'invert.c',
  'invert_subtree.c',
  'ldlt.c',
  'pivot.c',
  'pivoted_subtree.c',
  'restore.c',
  'runtime/cluster.c',
  'runtime/courier/loans.c',
  'runtime/courier/messages.c',
  'runtime/courier/route.c',
  'runtime/courier/verdict.c',
  'runtime/data.c',
  'runtime/draft.c',
  'runtime/execute.c',
  'runtime/graph.c',
  'runtime/inline.c',
  'runtime/job.c',
  'runtime/pending.c',
  'runtime/pinned.c',
  'runtime/profile.c',
  'runtime/starpu/away.c',
  'runtime/starpu/backend.c',
  'runtime/starpu/build.c',
  'runtime/starpu/buses.c',
  'runtime/starpu/crew.c',
  'runtime/starpu/directory.c',
  'runtime/starpu/environment.c',
  'runtime/starpu/handles.c',
  'runtime/starpu/parcel.c',
  'runtime/starpu/pool.c',
  'runtime/starpu/start.c',
  'runtime/starpu/tasks.c',
  'runtime/starpu/workers.c',
  'solve.c',
  'subtree.c',
  'sweep_between.c',
  'sweep_diagonal.c',
  'sweep_permute.c',
  'sweep_subtree.c',
  'sweep_update.c',
  'update.c',
  'update_between.c',
)
if openmp.found()
  sources += files('runtime/openmp.c', 'runtime/openmp_host.c')
endif
if have_mpi
  sources += files('runtime/mpi/letters.c', 'runtime/mpi/transport.c', 'runtime/mpi/world.c')
endif

# What a CUDA build compiles otherwise.
cuda_glue = files('runtime/starpu/build.c', 'runtime/starpu/workers.c')
