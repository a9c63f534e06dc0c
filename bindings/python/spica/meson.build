python_folder = python.get_install_dir() / 'spica'

# On the limited API, one module serves every Python from 3.11 on. It holds the library, hidden.
python_native = shared_module('_native', python_native_sources,
  name_prefix: '',
  name_suffix: 'abi3.so',
  c_args: '-DPy_LIMITED_API=0x030b0000',
  include_directories: public_includes,
  dependencies: [python_headers.as_system(), dependencies],
  link_with: internal_library,
  link_args: '-Wl,--exclude-libs,ALL',
  gnu_symbol_visibility: 'hidden',
  install: for_pip,
  install_rpath: install_rpath,
  install_dir: python_folder,
  install_tag: 'python-runtime',
)

python_files = ['__init__.py', '_arrays.py', '_errors.py', '_factor.py', '_native.pyi',
                '_statistics.py', 'py.typed']
if for_pip
  python.install_sources(python_files, subdir: 'spica')
else
  # The tests import the package from the build folder.
  python_package = [python_native]
  foreach name : python_files
    python_package += fs.copyfile(name)
  endforeach
  python_path = fs.parent(meson.current_build_dir())
endif
