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

test('cuda_spills', find_program('python3'), args: [files('spills.py'), nvcc.full_path(), nvcc_flags],
  protocol: 'tap', env: tap_environment, timeout: 600)

openblas = dependency('openblas', include_type: 'system', required: get_option('nvcc_checks'))
if not openblas.found()
  absent += {'cuda_host': 'there is no OpenBLAS: install libopenblas-dev'}
  subdir_done()
endif

# The checker sees a kernel's accesses through GCC's instrumentation for the thread sanitizer, so it
# goes with no real sanitizer. Clang's leaves out the copies of structs. Little optimization keeps
# the accesses those of the text.
no_checker = ''
if get_option('b_sanitize') != 'none'
  no_checker = 'the sanitizers take the place of the checker of kernels'
elif cc.get_id() != 'gcc'
  no_checker = 'the checker of kernels needs GCC: configure with CC=gcc'
endif
instrumented = no_checker != '' ? [] : ['-fsanitize=thread', '-O1', '-g', '-fno-lto']

stand_in = declare_dependency(
  link_whole: [
    static_library('stand_in_kernels', 'stand_in/kernels.c', c_args: instrumented,
      dependencies: [support, cuda_headers]),
    static_library('stand_in', 'stand_in/application.c', 'stand_in/checker.c', 'stand_in/group.c',
      'stand_in/launch.c', 'stand_in/libraries.c', 'stand_in/runtime.c',
      no_checker != '' ? [] : 'stand_in/hooks.c',
      dependencies: [support, cuda_headers, openblas]),
  ],
  link_args: '-Wl,--wrap=device_begin,--wrap=device_end',
  dependencies: [support, cuda_headers, openblas])

test('cuda_host', executable('test_cuda_host', 'host.c',
    link_whole: [cuda_platform, device_cases], dependencies: stand_in),
  env: test_environment, timeout: 600)

test('cuda_pointers', executable('test_cuda_pointers', 'pointers.c', cuda_sources,
    dependencies: stand_in),
  env: test_environment)

if no_checker != ''
  absent += {'cuda_checker': no_checker, 'cuda_systems': no_checker}
  subdir_done()
endif

faulty_kernels = static_library('faulty_kernels', 'faulty_kernels.c', c_args: instrumented,
  dependencies: [support, cuda_headers])
test('cuda_checker', executable('test_cuda_checker', 'checker.c',
    link_whole: [cuda_platform, device_cases, faulty_kernels], dependencies: stand_in),
  env: test_environment, timeout: 600)

if have_opencl
  test('cuda_systems', executable('test_cuda_systems', 'systems.c', 'opencl_workers.c',
      cuda_sources, link_args: '-Wl,--wrap=opencl_open', dependencies: stand_in),
    env: test_environment, timeout: 600)
else
  absent += {'cuda_systems': no_opencl}
endif
