sources += files(
  'consistency.c',
  'examine.c',
  'jacobi.c',
  'lost_block.c',
  'null_basis.c',
  'null_space.c',
  'remainder.c',
  'ritz.c',
  'scaled.c',
  'screen.c',
  'verify.c',
)
