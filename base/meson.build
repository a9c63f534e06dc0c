sources += files('hash.c', 'memory.c', 'status.c')
