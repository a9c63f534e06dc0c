programs += {
  'scale': files('scale.c', 'samples.c'),
  'scale_matching': files('matching.c', 'samples.c'),
}
