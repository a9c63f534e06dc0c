cuda_feature = get_option('cuda').require(not starpu_has['SIMGRID'],
  error_message: 'this StarPU only simulates its devices',
).require(starpu_has['USE_CUDA'],
  error_message: 'this StarPU was built without CUDA. Get one from '
    + 'https://starpu.gitlabpages.inria.fr, build it with --enable-cuda, '
    + 'and put its lib/pkgconfig in PKG_CONFIG_PATH')

# The checks need the toolkit too, whatever StarPU has.
toolkit_feature = get_option('nvcc_checks')
if cuda_feature.enabled() or toolkit_feature.disabled()
  toolkit_feature = cuda_feature
endif

cuda_headers = dependency('', required: false)
cuda_libraries = []
nvcc = find_program('nvcc', '/usr/local/cuda/bin/nvcc', required: toolkit_feature)
have_toolkit = nvcc.found()
if have_toolkit
  # nvcc may be a link or a wrapper, so it is asked where its toolkit is.
  toolkit = fs.parent(fs.parent(nvcc.full_path()))
  foreach line : run_command(nvcc, '--dryrun', '-E', files('kernels.cu'), check: false).stderr().split('\n')
    if line.startswith('#$ TOP=')
      toolkit = line.split('=')[1]
    endif
  endforeach
  flags = cc.has_header('cusolverDn.h') ? [] : ['-isystem', toolkit / 'include']
  have_toolkit = cc.has_header('cusolverDn.h', args: flags, required: toolkit_feature)
  foreach name : ['cusolver', 'cublas', 'cudart']
    library = cc.find_library(name, dirs: [toolkit / 'lib64', toolkit / 'lib'],
      required: toolkit_feature)
    have_toolkit = have_toolkit and library.found()
    cuda_libraries += library
  endforeach
endif
have_cuda = have_toolkit and cuda_feature.allowed()
have_cuda_checks = have_toolkit and get_option('nvcc_checks').allowed()

cuda_sources = files('arrays.c', 'cuda.c', 'libraries.c')
if have_toolkit
  cuda_headers = declare_dependency(compile_args: flags)

  # Machine code runs on all later devices of its generation, so the default is the first
  # architecture of each. A build that only checks the code takes just the A100's and the H100's.
  architectures = get_option('nvcc_architectures')
  if architectures.length() == 0 and not have_cuda
    architectures = ['80', '90']
  elif architectures.length() == 0
    offered = run_command(nvcc, '--list-gpu-code', check: true).stdout().split()
    generation = 0
    foreach number : range(60, 300)
      if number / 10 > generation and 'sm_@0@'.format(number) in offered
        architectures += number.to_string()
        generation = number / 10
      endif
    endforeach
  endif
  message('CUDA architectures:', ' '.join(architectures))

  # Machine code for each architecture, and PTX for the last, which later devices compile. The
  # host's part needs no C++ library.
  nvcc_flags = ['-O3', '-fmad=false', '-I', meson.project_source_root(),
    '-I', meson.project_source_root() / 'include',
    '-Xcompiler', '-fPIC,-fvisibility=hidden,-fno-exceptions,-fno-threadsafe-statics',
    '-gencode', 'arch=compute_@0@,code=compute_@0@'.format(architectures[-1])]
  foreach architecture : architectures
    nvcc_flags += ['-gencode', 'arch=compute_@0@,code=sm_@0@'.format(architecture)]
  endforeach
  if get_option('werror')
    nvcc_flags += ['-Werror', 'all-warnings']
  endif
  cuda_kernels = custom_target(output: 'kernels.o', input: 'kernels.cu',
    depend_files: [kernel_text, files('kernels.h')],
    command: [nvcc, nvcc_flags, '-c', '@INPUT@', '-o', '@OUTPUT@'])
endif

if have_cuda
  dependencies += [cuda_headers, cuda_libraries]
  sources += [cuda_sources, cuda_kernels]
else
  sources += files('absent.c')
endif
