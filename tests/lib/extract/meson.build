foreach name : ['complement', 'pieces', 'selected']
  programs += {name: files(name + '.c')}
endforeach

example = executable('schur', meson.project_source_root() / 'examples/schur.c', dependencies: spica_dep)
test('example_schur', find_program('sh'), depends: example,
  args: ['-c', 'test "$("$0")" = "C = 2.25, x = 1 2 3"', example.full_path()])
