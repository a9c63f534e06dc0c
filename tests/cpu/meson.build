stand_in = static_library('kernels_stand_in', vector_sources, 'stand_in/intrinsics.c',
  c_args: ['-DSPICA_VECTOR_AVX512', '-DVECTOR_SET=stand_in'],
  include_directories: [includes, include_directories('stand_in')],
  override_options: ['optimization=1', 'debug=false'],
)

foreach name : ['dense', 'pivoting', 'substitute']
  program = executable('test_' + name, name + '.c', 'sets.c',
    dependencies: support, link_with: stand_in)
  test(name, program, env: test_environment, timeout: 600)
endforeach
