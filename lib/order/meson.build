sources += files(
  'amd.c',
  'compress.c',
  'dense.c',
  'dissect.c',
  'forecast.c',
  'metis.c',
  'order.c',
  'pair.c',
  'scotch.c',
  'tree.c',
)
