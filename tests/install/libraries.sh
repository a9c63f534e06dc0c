#!/bin/sh
# The libraries as users link them. Prints TAP.
# Arguments: the shared library, the static one, the first example linked with each, and the
# example of a policy; then the public headers.
set -u
# shellcheck source=tests/support/tap.sh
. "$SPICA_SOURCE_DIR/tests/support/tap.sh"

# Without what AddressSanitizer and the gold linker add.
exported() {
    nm --extern-only --defined-only "$@" |
        awk 'NF == 3 && $3 !~ /^_+((odr_)?asan.*|bss_start|edata|end)$/ { print $3 }' | sort
}

shared=$1 static=$2 on_shared=$3 on_static=$4 policy=$5
shift 5
declared=$(sed -n 's/^SPICA_API .*\(spica_[a-z_]*\)(.*/\1/p' "$@" | sort)
solution=$(printf 'x = 1 2 3\nx = 0.5 1 1.5')

echo 1..6
check 'the shared library exports the headers and no more' "$(exported --dynamic "$shared")" "$declared"
check 'the static library exports the headers and no more' "$(exported "$static")" "$declared"
check 'the example runs on the shared library' "$("$on_shared")" "$solution"
check 'the example runs on the static library' "$("$on_static")" "$solution"
check 'the example of a policy schedules the tasks' "$("$policy" tile 16 prune off)" \
    'x = 1.000000 ... 1.000000 after 35 updates'
check 'the headers are C++' "$({ pkg-config --cflags mpi 2>/dev/null | sed 's/-I/-isystem/g'; } |
    xargs "${CXX:-c++}" -std=c++11 -pedantic -Wall -Wextra -Werror -fsyntax-only \
        -I "$SPICA_SOURCE_DIR/include" -x c++ "$@" 2>&1; echo $?)" 0
