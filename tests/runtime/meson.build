foreach name : ['buses', 'first_touch', 'graph', 'hosting', 'job', 'process', 'slabs']
  programs += {name: files(name + '.c')}
endforeach
if openmp.found()
  programs += {'openmp': files('openmp.c')}
else
  absent += {'openmp': 'the build has no OpenMP'}
endif
if config.get('SPICA_HAVE_OPENCL') == 1
  programs += {'devices': files('devices.c'), 'resident': files('resident.c')}
else
  absent += {'devices': no_opencl, 'resident': no_opencl}
endif

# The calls to StarPU's CUDA workers compile against any StarPU, though they link only with some.
if cuda_headers.found()
  static_library('cuda_glue', cuda_glue,
    c_args: ['-DSTARPU_USE_CUDA=1', '-DSPICA_CHECK_CUDA_GLUE'],
    dependencies: [internal, cuda_headers],
  )
endif
