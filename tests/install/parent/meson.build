# A project that builds Spica from subprojects/spica.wrap. Put examples/phases.c beside this file.
project('parent', 'c')

executable('phases', 'phases.c', dependencies: dependency('spica', version: '>= 0.1'))
