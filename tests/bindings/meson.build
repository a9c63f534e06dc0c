subdir('fortran')
subdir('ma97')
subdir('python')
