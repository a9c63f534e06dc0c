launch = find_program('launch.sh')
test_environment.set('SPICA_LAUNCH', launch.full_path())
without_drivers.set('SPICA_LAUNCH', launch.full_path())

# Each program, and the numbers of ranks to run it on.
runs = {'results': [1, 2, 3, 4], 'inputs': [1, 3, 4], 'failures': [2, 4], 'hosted': [2],
        'plain_init': [2]}
if have_opencl
  runs += {'devices': [3]}
else
  absent += {'devices_on_ranks': no_opencl}
endif
foreach name, counts : runs
  program = executable('test_ranks_' + name, name + '.c', 'ranks.c', dependencies: support)
  foreach count : counts
    test('@0@_on_@1@_ranks'.format(name, count), launch, args: [count.to_string(), program],
      env: name == 'devices' ? test_environment : without_drivers, timeout: 600, is_parallel: false,
      suite: count == counts[-1] ? ['mpi'] : ['mpi', 'slow'])
  endforeach
endforeach

test('command_on_ranks',
  executable('test_command_ranks', '../../cli/ranks.c', '../../cli/run.c', scratch_sources,
    dependencies: support),
  args: executable('cluster', meson.project_source_root() / 'examples/cluster.c',
    dependencies: [spica_dep, mpi]),
  env: without_drivers, depends: spica_command, timeout: 600, is_parallel: false, suite: ['mpi', 'slow'])
