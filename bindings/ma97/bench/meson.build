ipopt = dependency('ipopt', include_type: 'system', required: false)
if not ipopt.found()
  subdir_done()
endif

heating_library = static_library('heating', 'heating.c', dependencies: ipopt)
heating = declare_dependency(link_with: heating_library,
  dependencies: [ipopt, cc.find_library('m', required: false)])
executable('bench_ipopt', 'main.c', dependencies: heating)
