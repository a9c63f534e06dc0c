python_tests = ['inputs', 'factor', 'singular', 'threads', 'manual', 'files']
if not is_variable('python_package') or run_command(python, '-c', 'import scipy', check: false).returncode() != 0
  foreach name : python_tests
    absent += {'python_' + name: no_scipy}
  endforeach
  subdir_done()
endif

python_environment = tap_environment
python_environment.append('PYTHONPATH', python_path, meson.project_source_root() / 'tests/docs')
python_environment.set('OPENBLAS_NUM_THREADS', '1')

# The interpreter is not instrumented, and frees little at exit.
if get_option('b_sanitize').contains('address')
  python_environment.set('LD_PRELOAD',
    run_command(cc.cmd_array(), '-print-file-name=libasan.so', check: true).stdout().strip(),
    run_command(cc.cmd_array(), '-print-file-name=libstdc++.so', check: true).stdout().strip())
  python_environment.append('LSAN_OPTIONS', 'detect_leaks=0', separator: ':')
endif

foreach name : python_tests
  test('python_' + name, python, args: files('test_' + name + '.py'), protocol: 'tap',
    env: python_environment, depends: python_package, timeout: 300)
endforeach
