if not add_languages('fortran', required: false, native: false)
  foreach name : ['fortran_calls', 'fortran_header']
    absent += {name: 'there is no Fortran compiler: install gfortran'}
  endforeach
  subdir_done()
endif

fortran = meson.get_compiler('fortran')
fortran_standard = fortran.get_supported_arguments('-std=f2018')
fortran_module = declare_dependency(
  link_with: static_library('spica_fortran', spica_fortran_source, fortran_args: fortran_standard),
  dependencies: spica_dep,
)

test('fortran_calls',
  executable('test_fortran_calls', 'calls.f90', dependencies: fortran_module,
    fortran_args: fortran_standard),
  protocol: 'tap', env: test_environment)

test('fortran_header', find_program('header.sh'),
  args: [cc.cmd_array()[-1], fortran.cmd_array()[-1]], protocol: 'tap', env: test_environment)
