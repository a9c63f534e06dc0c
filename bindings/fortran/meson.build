# Installed as source, since a compiled module suits only the compiler that made it.
spica_fortran_source = files('spica.f90')
if installing
  install_headers(spica_fortran_source, subdir: 'spica')
endif
