sources += files('blas.c', 'invert.c', 'openblas.c', 'pivoting.c', 'rounding.c', 'rows.c', 'select.c')

vector_sources = files(
  'vector/accumulate.c',
  'vector/assemble.c',
  'vector/divide.c',
  'vector/eliminate.c',
  'vector/factorize.c',
  'vector/residual.c',
  'vector/substitute.c',
  'vector/table.c',
  'vector/update.c',
)

# One source, compiled once for each instruction set. select.c chooses among them at run time.
instruction_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {
    'avx2': ['-DSPICA_VECTOR_AVX2', '-mavx2', '-mfma'],
    'avx512': ['-DSPICA_VECTOR_AVX512', '-mavx512f', '-mavx2', '-mfma'],
  }
elif host_machine.cpu_family() == 'aarch64'
  instruction_sets += {'neon': ['-DSPICA_VECTOR_NEON']}
endif

foreach name, flags : instruction_sets
  kernel_libraries += static_library('kernels_' + name, vector_sources,
    c_args: [flags, '-DVECTOR_SET=' + name],
    include_directories: includes,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
endforeach
