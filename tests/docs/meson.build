docs_environment = tap_environment
docs_environment.set('SPICA_LIBRARY', spica_shared.full_path())
docs_environment.set('SPICA_STARPU', starpu.name())
if have_mpi
  docs_environment.set('SPICA_LAUNCH', meson.project_source_root() / 'tests/lib/distribute/launch.sh')
endif
if have_opencl
  docs_environment.set('SPICA_OPENCL', '1')
endif

sanitize = get_option('b_sanitize')
example_flags = sanitize == 'none' ? [] : ['-fsanitize=' + sanitize]

test('docs_links', find_program('python3'), args: files('links.py'), protocol: 'tap',
  env: docs_environment)

# It comes last, to find the OpenCL kernels that the devices' tests have compiled.
test('docs_examples', find_program('python3'),
  args: [files('examples.py'), cc.cmd_array(), example_flags], protocol: 'tap',
  env: docs_environment, depends: [spica_command, spica_shared],
  suite: 'slow', is_parallel: false, priority: -1, timeout: 600)
