sources += files('assemble.c', 'factorize.c', 'levels.c', 'pivots.c', 'subtree.c', 'sweep.c', 'task.c', 'update.c')

# The text of the kernels, each file after those it includes.
kernel_text = files(
  'source/dialect.h',
  '../../base/numbers.h',
  '../../base/scalar.h',
  '../../base/blocking.h',
  '../../base/suspect.h',
  'source/tables.h',
  'source/shapes.h',
  'source/matrix.h',
  'source/product.h',
  'source/update.h',
  'source/eliminate.h',
  'source/assemble.h',
  'source/pivots.h',
  'source/tree.h',
  'source/fronts.h',
)
