sources += files(
  'builder.c',
  'cluster.c',
  'communication/buffers.c',
  'communication/route.c',
  'communication/termination.c',
  'communication/transfers.c',
  'data.c',
  'execute.c',
  'first_touch.c',
  'graph.c',
  'inline.c',
  'job.c',
  'nvidia.c',
  'pending.c',
  'pinned.c',
  'profile.c',
  'slabs.c',
  'starpu/allocator.c',
  'starpu/arguments.c',
  'starpu/backend.c',
  'starpu/budget.c',
  'starpu/build.c',
  'starpu/bus_archive.c',
  'starpu/bus_files.c',
  'starpu/buses.c',
  'starpu/directory.c',
  'starpu/dirty.c',
  'starpu/environment.c',
  'starpu/handles.c',
  'starpu/inventory.c',
  'starpu/pool.c',
  'starpu/prefetches.c',
  'starpu/selection.c',
  'starpu/start.c',
  'starpu/tasks.c',
  'starpu/worker_set.c',
  'starpu/workers.c',
  'visible.c',
)
if openmp.found()
  sources += files('openmp/backend.c', 'openmp/host.c')
endif
if have_mpi
  sources += files('mpi/messages.c', 'mpi/transport.c', 'mpi/world.c')
endif

# What a CUDA build compiles otherwise.
cuda_glue = files('starpu/build.c', 'starpu/workers.c')
