if not have_cuda_checks
  absent += {'cuda': get_option('nvcc_checks').disabled() ? 'the build was configured without CUDA'
                                                          : 'there is no nvcc: install the CUDA toolkit'}
  subdir_done()
endif

cuda_platform = static_library('cuda_platform', 'platform.c', cuda_sources,
  dependencies: [support, cuda_headers])

# Without a GPU this still shows that the kernels compile, and that all links with the libraries.
test('cuda_gpu', executable('test_cuda_gpu', 'gpu.c', cuda_kernels,
    link_whole: [cuda_platform, device_cases],
    dependencies: [support, cuda_headers, cuda_libraries]),
  env: test_environment, timeout: 600)

openblas = dependency('openblas', include_type: 'system', required: get_option('nvcc_checks'))
if openblas.found()
  test('cuda_host', executable('test_cuda_host', 'host.c',
      'stand_in/group.c', 'stand_in/kernels.c', 'stand_in/libraries.c', 'stand_in/runtime.c',
      link_whole: [cuda_platform, device_cases],
      link_args: '-Wl,--wrap=device_begin,--wrap=device_end',
      dependencies: [support, cuda_headers, openblas]),
    env: test_environment, timeout: 600)
else
  absent += {'cuda_host': 'there is no OpenBLAS: install libopenblas-dev'}
endif
