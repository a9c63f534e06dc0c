examples = meson.project_source_root() / 'examples'
example = examples / 'phases.c'
test('libraries', find_program('libraries.sh'),
  args: [
    spica_shared,
    spica_static,
    executable('phases_shared', example, dependencies: spica_dep),
    executable('phases_static', example, include_directories: public_includes,
      link_with: spica_static),
    executable('policy', examples / 'policy.c', dependencies: [spica_dep, starpu]),
    public_headers,
  ],
  protocol: 'tap',
  env: test_environment,
)

packages_environment = test_environment
if have_mpi
  packages_environment.set('SPICA_LAUNCH', meson.project_source_root() / 'tests/lib/distribute/launch.sh')
endif
if add_languages('fortran', required: false, native: false)
  packages_environment.set('FC', meson.get_compiler('fortran').cmd_array()[-1])
endif

# It builds Spica twice, so without the devices and the bindings, which take long to compile.
if find_program('git', required: false).found() and find_program('cmake', required: false).found()
  test('packages', find_program('packages.sh'),
    args: [meson.project_version(), '-Dstarpu=' + starpu.name(),
      '-Dmpi=' + (have_mpi ? 'enabled' : 'disabled'),
      '-Dopencl=disabled', '-Dcuda=disabled', '-Dnvcc_checks=disabled', '-Dma97=false'],
    protocol: 'tap', env: packages_environment, suite: 'slow', priority: 1, timeout: 900)
else
  absent += {'packages': 'there is no git or no CMake: install git and cmake'}
endif
