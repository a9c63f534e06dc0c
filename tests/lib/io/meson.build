scratch_sources = files('scratch.c')

programs += {
  'decimal': files('decimal.c') + scratch_sources,
  'generate': files('generate.c'),
  'read': files('read.c') + scratch_sources,
  'read_public': files('public.c'),
  'read_refusals': files('refusals.c') + scratch_sources,
  'write': files('write.c') + scratch_sources,
}
