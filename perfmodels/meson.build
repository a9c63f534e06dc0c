sources += files('dry.c', 'fit.c', 'host.c', 'prior.c', 'stored.c')
