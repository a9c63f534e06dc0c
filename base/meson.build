sources += files('cgroup.c', 'hash.c', 'heap.c', 'machine.c', 'memory.c', 'spelling.c', 'status.c', 'store.c',
  'threads.c')
