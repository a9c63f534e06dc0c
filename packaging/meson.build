# What libspica.a needs, as plain flags. Under Requires.private, pkg-config would ask users of the
# shared library for these packages too, and add their Cflags.
pkg_config = find_program('pkg-config')
search_path = environment()
if get_option('pkg_config_path') != []
  search_path.prepend('PKG_CONFIG_PATH', get_option('pkg_config_path'))
endif
private_libraries = []
foreach group : dependencies
  foreach needed : [] + group
    if needed.found() and needed.type_name() == 'pkgconfig'
      private_libraries += run_command(pkg_config, '--libs', needed.name(), env: search_path,
        check: true).stdout().split()
    else
      private_libraries += needed
    endif
  endforeach
endforeach

import('pkgconfig').generate(spica_shared,
  description: 'Sparse symmetric direct solver',
  libraries_private: private_libraries,
  variables: {'fortran_source': '${includedir}/spica/spica.f90'},
)

# The way from the libraries to the headers, so that the CMake package can be moved.
libdir = get_option('prefix') / get_option('libdir')
includedir = get_option('prefix') / get_option('includedir')
libdir_to_includedir = run_command('realpath', '--canonicalize-missing', '--no-symlinks',
  '--relative-to', libdir, includedir, check: true).stdout().strip()

foreach name : ['spica-config.cmake', 'spica-config-version.cmake']
  configure_file(input: name + '.in', output: name,
    configuration: {
      'VERSION': meson.project_version(),
      'MAJOR': meson.project_version().split('.')[0],
      'POINTER_SIZE': cc.sizeof('void *'),
      'LIBDIR_TO_INCLUDEDIR': libdir_to_includedir,
    },
    install_dir: get_option('libdir') / 'cmake/spica',
  )
endforeach
