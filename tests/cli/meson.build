test_environment.set('SPICA_COMMAND', spica_command.full_path())

programs += {
  'command': files('command.c', 'run.c') + scratch_sources,
  'command_calibrate': files('calibrate.c', 'run.c') + scratch_sources,
  'command_limits': files('limits.c', 'run.c') + scratch_sources,
  'command_signals': files('signals.c', 'run.c') + scratch_sources,
}

tap_environment = test_environment
tap_environment.set('PYTHONPATH', meson.project_source_root() / 'tests/support')
tap_environment.set('PYTHONDONTWRITEBYTECODE', '1')
test('picture', find_program('python3'), args: files('picture.py'), protocol: 'tap',
  env: tap_environment, depends: spica_command, timeout: 600)

faulty_command = executable('spica_faulty', 'faulty_device.c',
  objects: spica_command.extract_objects(command_sources),
  link_args: '-Wl,--wrap=task_declare', dependencies: internal)
test('command_selftest', find_program('python3'), args: [files('selftest.py'), faulty_command],
  protocol: 'tap', env: tap_environment, depends: spica_command, timeout: 600)
