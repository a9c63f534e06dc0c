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
