project('spica', 'c',
  version: '0.1.0',
  license: 'BSD-3-Clause',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')
fs = import('fs')

# A wheel holds the Python package alone.
installing = not get_option('python_package')

# Contraction is off so that the compiler cannot change a rounding: every fused multiply-add in
# the source is explicit.
add_project_arguments('-D_GNU_SOURCE', '-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math',
  language: 'c')
add_project_arguments(cc.get_supported_arguments('-Wshadow', '-Wmissing-prototypes', '-Wvla',
  '-Wredundant-decls'), language: 'c')

# A parent project's standard may take the place of this one's.
if meson.is_subproject()
  add_project_arguments('-std=c11', language: 'c')
endif

foreach index, part : {'0': 'MAJOR', '1': 'MINOR'}
  defined = '#define SPICA_VERSION_@0@ @1@\n'.format(part,
    meson.project_version().split('.')[index.to_int()])
  assert(fs.read('include/spica/spica.h').contains(defined), 'spica.h must have ' + defined)
endforeach

public_includes = include_directories('include')
includes = include_directories('.', 'include')

starpu_name = get_option('starpu')
if starpu_name != ''
  starpu = dependency(starpu_name, include_type: 'system')
else
  starpu = dependency('starpu-1.4', 'starpu-1.3', include_type: 'system')
endif

# A StarPU that was built by hand must still be found once Spica is installed.
install_rpath = starpu.get_variable('prefix') == '/usr' ? '' : starpu.get_variable('libdir')

starpu_has = {}
foreach name : ['USE_CUDA', 'USE_OPENCL', 'USE_MPI', 'SIMGRID']
  starpu_has += {name: cc.has_header_symbol('starpu_config.h', 'STARPU_' + name, dependencies: starpu)}
endforeach

# SCOTCH, AMD and METIS ship no pkg-config files, and distributions put the headers of the first
# two in a folder of their own.
packaged = {}
foreach name, folder : {'scotch': 'scotch', 'amd': 'suitesparse', 'camd': 'suitesparse'}
  flags = []
  if not cc.has_header(name + '.h')
    flags = ['-isystem', '/usr/include' / folder]
    cc.has_header(name + '.h', args: flags, required: true)
  endif
  packaged += {name: [declare_dependency(compile_args: flags), cc.find_library(name)]}
endforeach
metis = cc.find_library('metis', has_headers: 'metis.h', required: get_option('metis'))

openmp = dependency('openmp', required: get_option('openmp'))

mpi_feature = get_option('mpi').require(starpu_has['USE_MPI'] and not starpu_has['SIMGRID'],
  error_message: 'this StarPU has no MPI that moves data; build one with --enable-mpi')
mpi = dependency('mpi', language: 'c', include_type: 'system', required: mpi_feature)
starpu_mpi = dependency(starpu.name().replace('starpu', 'starpumpi'), include_type: 'system',
  required: mpi_feature)
have_mpi = mpi.found() and starpu_mpi.found()

dependencies = have_mpi ? [starpu_mpi, mpi] : []
dependencies += [
  starpu,
  openmp,
  packaged['scotch'],
  cc.find_library('scotcherr', required: false),  # where libscotch does not link it itself
  packaged['amd'],
  packaged['camd'],
  metis,
  dependency('hwloc', include_type: 'system'),
  dependency('zlib'),
  dependency('threads'),
  cc.find_library('dl', required: false),
  cc.find_library('m', required: false),
]

sources = []
kernel_libraries = []
subdir('base')
subdir('kernels/cpu')
subdir('perfmodels')
subdir('kernels/device')
subdir('cuda')
subdir('opencl')
subdir('runtime')
subdir('codelets')
subdir('lib')

config = configuration_data()
config.set_quoted('SPICA_VERSION', meson.project_version())
config.set_quoted('SPICA_OPENBLAS', get_option('openblas'))
config.set_quoted('SPICA_STARPU_TOOL', starpu.get_variable('prefix') / 'bin/starpu_machine_display')
config.set10('SPICA_HAVE_METIS', metis.found())
config.set10('SPICA_HAVE_OPENMP', openmp.found())
config.set10('SPICA_HAVE_MPI', have_mpi)
config.set10('SPICA_HAVE_CUDA', have_cuda)
config.set10('SPICA_HAVE_OPENCL', have_opencl)
configure_file(output: 'config.h', configuration: config)

# The command, the tests and the benchmark link this archive, and so see the internal functions.
internal_library = static_library('spica_internal', sources,
  include_directories: includes,
  dependencies: dependencies,
  link_whole: kernel_libraries,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
internal = declare_dependency(
  include_directories: includes,
  link_with: internal_library,
  dependencies: dependencies,
)

spica_shared = shared_library('spica',
  link_whole: internal_library,
  dependencies: dependencies,
  version: meson.project_version(),
  link_args: '-Wl,-z,nodelete', # paused workers outlive a dlclose()
  install: installing,
  install_rpath: install_rpath,
)

# An archive would show its hidden symbols to the linker, so its objects are merged into one, in
# which they are local.
merged = custom_target(output: 'spica_merged.o', input: internal_library,
  command: [cc.cmd_array(), '-r', '-nostdlib', '-o', '@OUTPUT@', '-Wl,--whole-archive', '@INPUT@'])
localized = custom_target(output: 'spica.o', input: merged,
  command: [find_program('objcopy'), '--localize-hidden', '@INPUT@', '@OUTPUT@'])
spica_static = static_library('spica', localized, dependencies: dependencies, install: installing)

spica_dep = declare_dependency(include_directories: public_includes, link_with: spica_shared)
spica_static_dep = declare_dependency(include_directories: public_includes, link_with: spica_static)
meson.override_dependency('spica',
  get_option('default_library') == 'static' ? spica_static_dep : spica_dep)

public_headers = files('include/spica/spica.h', 'include/spica/cuda.h', 'include/spica/starpu.h')
if have_mpi
  public_headers += files('include/spica/mpi.h')
endif

if installing
  install_headers(public_headers, subdir: 'spica')
  subdir('packaging')
  subdir('cli')
  subdir('tools')
endif
subdir('bindings')
if installing and not meson.is_subproject()
  subdir('bench')
  subdir('tests')
endif
