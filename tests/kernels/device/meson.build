device_cases = static_library('device_cases',
  files('assemble.c', 'factorize.c', 'forests.c', 'pivots.c', 'rig.c', 'samples.c', 'subtree.c',
    'systems.c', 'update.c', 'vectors.c'),
  dependencies: support)

if have_opencl
  # PoCL keeps what it compiles. Unless the caller has chosen a place, that is the build folder.
  pocl_cache = run_command('sh', '-c', 'printf %s "${POCL_CACHE_DIR:-$0}"',
    meson.project_build_root() / 'pocl-cache', check: true).stdout()
  test_environment.set('POCL_CACHE_DIR', pocl_cache)

  test('opencl', executable('test_opencl', 'opencl.c', dependencies: support, link_with: device_cases),
    env: test_environment, timeout: 600, priority: 1)
else
  absent += {'opencl': no_opencl}
endif
