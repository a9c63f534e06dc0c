cmocka = dependency('cmocka', required: get_option('tests'))
lapacke = dependency('lapacke', required: get_option('tests'))
if not (cmocka.found() and lapacke.found())
  subdir_done()
endif

support_library = static_library('test_support',
  files('support/applications.c', 'support/data.c', 'support/faults.c', 'support/indefinite.c',
    'support/problems.c'),
  dependencies: [internal, cmocka, lapacke])
support = declare_dependency(
  link_with: support_library,
  dependencies: [internal, cmocka, lapacke],
  link_args: ['-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=posix_memalign',
              '-Wl,--undefined=fail_allocation'],
)

# Each folder adds its programs here, as name: sources.
programs = {}

# And those that this build cannot have, as name: reason. Each counts as a skipped test.
absent = {}
no_mpi = 'the build has no MPI: install mpi-default-dev'
no_opencl = 'the build has no OpenCL: install libclblast-dev and pocl-opencl-icd'
no_scipy = 'there is no Python 3.11 with its headers and SciPy: install python3-dev and python3-scipy'
test_environment = environment({
  'CMOCKA_MESSAGE_OUTPUT': 'TAP',
  'SPICA_HOME': meson.project_build_root() / 'spica-home',
  'SPICA_SOURCE_DIR': meson.project_source_root(),
})
test_environment.append('LSAN_OPTIONS', 'print_suppressions=0',
  'suppressions=' + (meson.current_source_dir() / 'leaks.supp'), separator: ':')

subdir('kernels/device')
subdir('runtime')
subdir('kernels/cpu')
subdir('fuzz')
subdir('install')
subdir('lib/extract')
subdir('lib/io')
subdir('lib/order')
subdir('lib/scale')
subdir('perfmodels')
subdir('cli')
subdir('cuda')
subdir('tools')

# StarPU and hwloc load every OpenCL driver as they start, which is most of a small test's time.
# This folder lists none.
without_drivers = test_environment
without_drivers.set('OCL_ICD_VENDORS', meson.current_source_dir())
needs_drivers = ['command_calibrate', 'command_limits', 'device_faults', 'devices', 'process',
  'owners', 'resident']

subdir('bindings')
subdir('docs')
if have_mpi
  subdir('lib/distribute')
else
  absent += {'ranks': no_mpi}
endif
subdir('release')
if is_variable('bench_profile')
  subdir('bench')
elif get_option('bench').disabled()
  absent += {'bench': 'the build was configured without the benchmark'}
else
  absent += {'bench': 'the build has no benchmark: install libmumps-seq-dev'}
endif

foreach path : [
  'base/cgroup',
  'base/heap',
  'kernels/cpu/tall',
  'lib/analyse/tree',
  'lib/api/by_name',
  'lib/api/life_cycle',
  'lib/api/misuse',
  'lib/api/runtimes',
  'lib/factor/cholesky',
  'lib/factor/cliffs',
  'lib/factor/ldlt',
  'lib/factor/hard_cases',
  'lib/factor/reproducible',
  'lib/matrix/view',
  'lib/singular/inertia',
  'lib/singular/solutions',
  'lib/solve/solve',
  'soak',
]
  programs += {path.split('/')[-1]: files(path + '.c')}
endforeach

test('exhaustion', executable('test_exhaustion', 'lib/factor/exhaustion.c', dependencies: support,
    link_args: '-Wl,--wrap=heap_take,--wrap=heap_take_items,--wrap=heap_reserve'),
  env: without_drivers, timeout: 600)

test('shared_matrices', executable('test_shared_matrices', 'shared_matrices.c', dependencies: support),
  env: without_drivers, timeout: 900, suite: 'slow', priority: 1)

# These run code that other tests cover, many times over, so the sanitizers leave them out.
repetitive = ['order_isolation', 'reproducible', 'runtimes']

foreach name, program_sources : programs
  program = executable('test_' + name, program_sources, dependencies: support)
  test(name, program, env: name in needs_drivers ? test_environment : without_drivers,
    depends: spica_command, timeout: 600, suite: name in repetitive ? ['repetitive'] : [])
endforeach

foreach name, reason : absent
  test(name, find_program('printf'), args: ['1..1\\nok 1 - %s # SKIP %s\\n', name, reason],
    protocol: 'tap')
endforeach
