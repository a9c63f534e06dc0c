subdir('io')
subdir('order')

sources += files(
  'matrix/graph.c',
)
