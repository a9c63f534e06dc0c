cmocka = dependency('cmocka', required: get_option('tests'))
lapacke = dependency('lapacke', required: get_option('tests'))
if not (cmocka.found() and lapacke.found())
  subdir_done()
endif

support_library = static_library('test_support', files('support/data.c', 'support/faults.c'),
  dependencies: [internal, cmocka, lapacke])
support = declare_dependency(
  link_with: support_library,
  dependencies: [internal, cmocka, lapacke],
  link_args: ['-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=posix_memalign',
              '-Wl,--undefined=fail_allocation'],
)

# Each folder adds its programs here, as name: sources.
programs = {}
test_environment = environment({
  'CMOCKA_MESSAGE_OUTPUT': 'TAP',
  'SPICA_SOURCE_DIR': meson.project_source_root(),
})

subdir('lib/io')
subdir('lib/order')
subdir('tools')

foreach name, program_sources : programs
  program = executable('test_' + name, program_sources, dependencies: support)
  test(name, program, protocol: 'tap', env: test_environment, timeout: 600)
endforeach
