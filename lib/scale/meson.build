sources += files(
  'apply.c',
  'assign.c',
  'balance.c',
  'equilibrate.c',
  'matching.c',
  'neutral.c',
  'pairs.c',
  'scaling.c',
  'weights.c',
)
