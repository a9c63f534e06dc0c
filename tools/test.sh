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
# shellcheck source=tools/configure.sh
source "$root/tools/configure.sh"

options=(-Dtests=enabled -Dbench=enabled)
while [[ ${1:-} == -D* ]]; do
    options+=("$1")
    shift
done

install_packages "${test_packages[@]}"
rm -f "$log"
status=0
configure_build "$root" "$build" "${options[@]}" && ninja -C "$build" &&
    meson test -C "$build" --no-rebuild --print-errorlogs "$@" || status=$?
python3 "$root/tools/count_tests.py" "$log" || status=1
exit "$status"
