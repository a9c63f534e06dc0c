#!/usr/bin/env bash
# Usage: tools/test.sh [-DOPTION=VALUE ...] [ARGUMENT ...]
#
# Installs Debian's packages, builds Spica with its tests and benchmark, runs the tests, and ends
# with a count of their cases. The options go to `meson setup`, and the arguments to `meson test`
# (`--no-suite slow`, or a test's name). SPICA_BUILD names a folder to use in place of build/.
set -euo pipefail

root=$(dirname "$(dirname "$(realpath "$0")")")
build=${SPICA_BUILD:-$root/build}
log=$build/meson-logs/testlog.json
# shellcheck source=tools/packages.sh
source "$root/tools/packages.sh"

options=(-Dtests=enabled -Dbench=enabled)
while [[ ${1:-} == -D* ]]; do
    options+=("$1")
    shift
done

build_all() {
    if [[ -f $build/build.ninja ]]; then
        meson configure "$build" "${options[@]}"
    else
        meson setup "$build" "$root" "${options[@]}"
    fi && ninja -C "$build"
}

install_packages "${test_packages[@]}"
rm -f "$log"
status=0
build_all && meson test -C "$build" --no-rebuild --print-errorlogs "$@" || status=$?
python3 "$root/tools/count_tests.py" "$log"
exit "$status"
