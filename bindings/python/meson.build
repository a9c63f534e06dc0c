for_pip = get_option('python_package')
if not for_pip and (meson.is_subproject() or get_option('tests').disabled())
  subdir_done()
endif
python = import('python').find_installation(pure: false, required: for_pip)
if not python.found() or python.language_version().version_compare('< 3.11')
  subdir_done()
endif
python_headers = python.dependency(required: for_pip)
if not (python_headers.found() and
        cc.has_header('Python.h', dependencies: python_headers, required: for_pip))
  subdir_done()
endif

python_native_sources = files('arrays.c', 'call.c', 'module.c')
subdir('spica')
