wanted = get_option('bench')
if wanted.disabled()
  subdir_done()
endif

harness_library = static_library('harness', 'harness.c', 'json.c', 'loaded_blas.c', 'problem.c',
  'resident.c', 'setting.c', dependencies: internal)
harness = declare_dependency(link_with: harness_library, dependencies: internal)

executable('fma_peak', 'fma_peak.c', dependencies: harness)
executable('bench_cliffs', 'cliffs.c', dependencies: harness)
executable('bench_inverse', 'inverse.c', dependencies: harness)
executable('bench_spica', 'solver_spica.c', dependencies: harness)

# SimGrid is many times faster if StarPU's own main() starts it, and then calls ours.
bench_profile = executable('bench_profile', 'profile.c',
  objects: harness_library.extract_objects('json.c', 'problem.c'),
  c_args: starpu_has['SIMGRID'] ? ['-Dmain=starpu_main', '-Wno-missing-prototypes'] : [],
  export_dynamic: starpu_has['SIMGRID'],
  dependencies: internal,
)

cholmod_flags = cc.has_header('cholmod.h') ? [] : ['-isystem', '/usr/include/suitesparse']
cholmod = cc.find_library('cholmod', has_headers: 'cholmod.h', header_args: cholmod_flags,
  required: wanted)
if cholmod.found()
  executable('bench_cholmod', 'solver_cholmod.c', c_args: cholmod_flags,
    dependencies: [harness, cholmod])
endif

# MKL is loaded at run time.
executable('bench_pardiso', 'solver_pardiso.c', dependencies: harness)

spral_prefix = get_option('spral')
spral_flags = spral_prefix == '' ? [] : ['-isystem', spral_prefix / 'include']
spral_folders = spral_prefix == '' ? [] : [spral_prefix / 'lib', spral_prefix / get_option('libdir')]
spral = cc.find_library('spral', dirs: spral_folders, has_headers: 'spral_ssids.h',
  header_args: spral_flags, required: spral_prefix != '')
if spral.found()
  executable('bench_ssids', 'solver_ssids.c', c_args: spral_flags, dependencies: [harness, spral])
endif

# MUMPS is not at its best without METIS, so it is measured only with it.
mumps = [
  cc.find_library('dmumps_seq', has_headers: 'dmumps_c.h', required: wanted),
  cc.find_library('metis', has_headers: 'metis.h', required: wanted),
]
if mumps[0].found() and mumps[1].found()
  executable('bench_mumps', 'solver_mumps.c', 'metis_order.c', dependencies: [harness, mumps])
endif
