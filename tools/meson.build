# The command's source is in cli/. It is linked here because users run it as build/tools/spica.
spica_command = executable('spica', command_sources,
  dependencies: internal,
  install: true,
  install_rpath: install_rpath,
)
install_man('../docs/spica.1')
