if not is_variable('ma97_library')
  absent += {'ma97': 'the build was configured without the library for Ipopt'}
  subdir_done()
endif

# Linked from the objects, so that their allocations can be made to fail.
test('ma97_entry_points',
  executable('test_ma97_entry_points', 'entry_points.c', 'capture.c',
    objects: ma97_library.extract_all_objects(recursive: false), dependencies: support),
  env: test_environment, timeout: 300)

test('ma97_loading', executable('test_ma97_loading', 'loading.c', dependencies: support),
  args: ma97_link, env: test_environment)

if is_variable('heating')
  # Ipopt looks for libhsl.so on the library path.
  ma97_environment = without_drivers
  ma97_environment.prepend('LD_LIBRARY_PATH', ma97_folder)
  ma97_environment.set('OPENBLAS_NUM_THREADS', '1')
  test('ma97_ipopt',
    executable('test_ma97_ipopt', 'ipopt.c', 'capture.c', dependencies: [support, heating]),
    env: ma97_environment, depends: ma97_link, timeout: 600, suite: 'slow')
else
  absent += {'ma97_ipopt': 'there is no Ipopt: install coinor-libipopt-dev'}
endif
