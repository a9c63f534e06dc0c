foreach name : ['buses', 'first_touch', 'graph', 'hosting', 'job', 'process', 'slabs']
  programs += {name: files(name + '.c')}
endforeach
if openmp.found()
  programs += {'openmp': files('openmp.c')}
else
  absent += {'openmp': 'the build has no OpenMP'}
endif
if config.get('SPICA_HAVE_OPENCL') == 1
  foreach name : ['device_faults', 'devices', 'owners', 'resident']
    programs += {name: files(name + '.c')}
  endforeach
else
  absent += {'device_faults': no_opencl, 'devices': no_opencl, 'owners': no_opencl,
    'resident': no_opencl}
endif

# dlopen() finds the stand-in by its name, libcuda.so.1, among the libraries that are loaded.
test('sharing', executable('test_sharing', 'sharing.c', dependencies: support,
    link_with: shared_library('cuda', 'fake_driver.c', soversion: '1',
      include_directories: includes)),
  env: test_environment)

# The calls to StarPU's CUDA workers compile against any StarPU, though they link only with some.
if cuda_headers.found()
  static_library('cuda_glue', cuda_glue,
    c_args: ['-DSTARPU_USE_CUDA=1', '-DSPICA_CHECK_CUDA_GLUE'],
    dependencies: [internal, cuda_headers],
  )
endif
