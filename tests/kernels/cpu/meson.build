stand_in = static_library('kernels_stand_in', vector_sources, 'stand_in/intrinsics.c',
  c_args: ['-DSPICA_VECTOR_AVX512', '-DVECTOR_SET=stand_in'],
  include_directories: [includes, include_directories('stand_in')],
  override_options: ['optimization=1', 'debug=false'],
)

foreach name : ['dense', 'pivoting', 'rounding', 'substitute']
  program = executable('test_' + name, name + '.c', 'sets.c',
    dependencies: support, link_with: stand_in)
  test(name, program, env: test_environment, timeout: 600)
endforeach

# Skipped where there is no compiler and emulator for the other architecture, or no Clang.
test('other_builds', find_program('other_builds.sh'),
  args: executable('fingerprint', 'fingerprint.c', dependencies: internal),
  protocol: 'tap', env: test_environment, timeout: 600, depends: spica_command,
  suite: 'slow', priority: 1)

test('other_scalar', find_program('other_scalar.sh'), args: [meson.project_build_root(), cc.cmd_array()],
  protocol: 'tap', env: test_environment, timeout: 120, suite: 'repetitive')
