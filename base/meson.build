sources += files('cgroup.c', 'hash.c', 'machine.c', 'memory.c', 'status.c')
