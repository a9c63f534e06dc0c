# Each release has a folder of what it promised. See "Releases" in docs/testing.md.
releases = ['0.1']

release_environment = without_drivers
release_environment.set('PYTHONPATH', meson.project_source_root() / 'tests/support')
release_environment.set('PYTHONDONTWRITEBYTECODE', '1')

# Open MPI loses track of its own memory as it ends.
release_ranks_environment = release_environment
release_ranks_environment.append('LSAN_OPTIONS', 'detect_leaks=0', separator: ':')

release_describe = executable('describe', 'describe.c', dependencies: spica_dep)
release_has_fortran = add_languages('fortran', required: false, native: false)

foreach release : releases
  stem = 'release_' + release.underscorify()
  frozen = include_directories(release / 'include')

  # With the frozen headers, a program stands for a binary that was built before an upgrade.
  foreach age, headers : {'old': frozen, 'new': public_includes}
    suffix = '_@0@_headers'.format(age)
    foreach part, needs : {'calls': [], 'starpu': [starpu], 'mpi': [mpi]}
      name = stem + '_' + part + suffix
      if part == 'mpi' and not have_mpi
        absent += {name: no_mpi}
        continue
      endif
      program = executable(name, release / part + '.c', include_directories: headers,
        link_with: spica_shared, dependencies: needs,
        c_args: ['-Werror=implicit-function-declaration', '-Werror=incompatible-pointer-types'])
      if part == 'mpi'
        test(name, launch, args: ['2', program], protocol: 'tap', env: release_ranks_environment,
          suite: ['release', 'mpi'], is_parallel: false, timeout: 300)
      else
        test(name, program, protocol: 'tap', env: release_environment, suite: 'release',
          timeout: 300)
      endif
    endforeach

    name = stem + '_fortran' + suffix
    if release_has_fortran
      module = age == 'old' ? files(release / 'include/spica/spica.f90') : spica_fortran_source
      test(name, executable(name, module, release / 'calls.f90', link_with: spica_shared),
        protocol: 'tap', env: release_environment, suite: 'release', timeout: 300)
    else
      absent += {name: 'there is no Fortran compiler: install gfortran'}
    endif
  endforeach

  libraries = [spica_shared]
  name = stem + '_ma97'
  if is_variable('ma97_library')
    libraries += ma97_library
    test(name, executable(name, release / 'ma97.c', link_with: ma97_library),
      protocol: 'tap', env: release_environment, suite: 'release', timeout: 300)
  else
    absent += {name: 'the build was configured without the library for Ipopt'}
  endif

  if is_variable('python_environment')
    test(stem + '_python', python, args: files(release / 'calls.py'), protocol: 'tap',
      env: python_environment, depends: python_package, suite: 'release', timeout: 300)
  else
    absent += {stem + '_python': no_scipy}
  endif

  test(stem + '_lists', find_program('python3'),
    args: [files('lists.py'), meson.current_source_dir() / release, meson.project_build_root(),
      release_describe, libraries],
    protocol: 'tap', env: release_environment, depends: spica_command, suite: 'release',
    is_parallel: false, timeout: 300)
endforeach
