opencl_feature = get_option('opencl').require(not starpu_has['SIMGRID'],
  error_message: 'this StarPU only simulates its devices',
).require(starpu_has['USE_OPENCL'],
  error_message: 'this StarPU was built without OpenCL; build one with --enable-opencl')
opencl = dependency('OpenCL', include_type: 'system', required: opencl_feature)
clblast = dependency('clblast', version: '>=1.5.2', include_type: 'system',
  required: opencl_feature)
have_opencl = opencl.found() and clblast.found()

if have_opencl
  dependencies += [opencl, clblast]
  sources += files('describe.c', 'library.c', 'opencl.c', 'program.c')
  sources += custom_target(output: 'kernel_text.c', input: kernel_text, capture: true,
    command: [find_program('embed.sh'), '@INPUT@'])
endif
