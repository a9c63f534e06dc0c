sources += files(
  'amd.c',
  'compress.c',
  'dense.c',
  'dissect.c',
  'flow.c',
  'forecast.c',
  'metis.c',
  'order.c',
  'pair.c',
  'scotch.c',
  'tighten.c',
  'tree.c',
)
