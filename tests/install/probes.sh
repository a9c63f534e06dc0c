#!/bin/bash
# The README's two commands, in both orders, while an optional package appears between them. They
# may install packages, so .ci/run calls this, not Meson. Nothing is compiled.
set -euo pipefail

SPICA_SOURCE_DIR=$(realpath "$(dirname "$(realpath "$0")")/../..")
# shellcheck source=tests/support/sources.sh
. "$SPICA_SOURCE_DIR/tests/support/sources.sh"
enter_scratch
commit_sources
unset SPICA_BUILD

# A compiler that cannot find the headers named in the file `hidden`, and a Ninja that does nothing.
mkdir bin
cat >bin/hiding-cc <<END
#!/bin/sh
for word; do
    case \$word in *.c) ! grep -qFf "$work/hidden" "\$word" || exit 1 ;; esac
done
exec cc "\$@"
END
ln -s "$(type -P true)" bin/ninja
chmod +x bin/hiding-cc
NINJA=$(type -P ninja)
export NINJA CC=$work/bin/hiding-cc PATH=$work/bin:$PATH

# Usage: expect yes|no TEXT FILE. Fails unless that is whether the build folder's file has the text.
expect() {
    local found=no
    ! grep -qF -- "$2" "repository/build/$3" || found=yes
    [[ $found == "$1" ]] || { cat log && echo "Is \"$2\" in $3? Expected $1." && false; }
}

# Without a command to run, setup.sh ends in an error.
printf '%s\n' dmumps_c.h metis.h >hidden
repository/tools/setup.sh >log 2>&1 || true
expect yes 'SPICA_HAVE_METIS 0' config.h
expect no bench_mumps build.ninja

echo Python.h >hidden
repository/tools/test.sh -Dopenmp=disabled --list >log 2>&1 || true
expect yes 'SPICA_HAVE_METIS 1' config.h
expect yes bench_mumps build.ninja
expect yes test_soak build.ninja
expect no _native.abi3 build.ninja

: >hidden
repository/tools/setup.sh >log 2>&1 || true
expect yes _native.abi3 build.ninja
expect yes 'SPICA_HAVE_OPENMP 0' config.h
