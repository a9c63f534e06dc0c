if not get_option('ma97') or get_option('python_package')
  subdir_done()
endif

# The archive, not libspica.so: the linker then leaves out the code for MPI, whose symbols would
# meet the stand-ins that Ipopt's MUMPS brings. Paused workers outlive a dlclose().
ma97_exports = meson.current_source_dir() / 'exports.map'
ma97_library = shared_library('spica_ma97', 'ma97.c', 'options.c', 'report.c', 'symbolic.c',
  include_directories: public_includes,
  link_with: internal_library,
  dependencies: dependencies,
  link_args: ['-Wl,--version-script=' + ma97_exports, '-Wl,-z,nodelete'],
  link_depends: ma97_exports,
  install: true,
  install_rpath: install_rpath,
)

# Ipopt 3.11 knows no other name. In a folder of its own, the link never shadows a real HSL.
install_symlink('libhsl.so', pointing_to: '../../libspica_ma97.so',
  install_dir: get_option('libdir') / 'spica/ipopt')
ma97_link = custom_target(output: 'libhsl.so', input: ma97_library,
  command: ['ln', '-sf', '@PLAINNAME@', '@OUTPUT@'], build_by_default: true)
ma97_folder = meson.current_build_dir()

if not meson.is_subproject() and (get_option('tests').allowed() or get_option('bench').allowed())
  subdir('bench')
endif
