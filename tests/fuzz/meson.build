# run.sh does the fuzzing. Its starting points, and the inputs that it has found faults with, are
# replayed here.
foreach name, target : {
  'readers': [[], ['market', 'boeing', 'bare', 'binary']],
  'arguments': [files('../../cli/arguments.c'), ['arguments']],
}
  folders = []
  foreach folder : target[1]
    folders += meson.current_source_dir() / folder
  endforeach
  test('fuzzed_' + name,
    executable('replay_' + name, 'replay.c', name + '.c', target[0], dependencies: internal),
    args: folders)
endforeach
