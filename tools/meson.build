spica_command = executable('spica',
  files(
    'arguments.c',
    'calibrate.c',
    'commands.c',
    'help.c',
    'json.c',
    'main.c',
    'profile.c',
    'progress.c',
    'ranks.c',
    'report.c',
    'signals.c',
    'solve.c',
  ),
  dependencies: internal,
  install: true,
)
install_man('../docs/spica.1')
