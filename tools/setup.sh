#!/usr/bin/env bash
# Usage: tools/setup.sh [MATRIX [OPTION ...]]
#
# Installs Debian's packages, builds Spica in build/, and solves the system in the file MATRIX, or
# a generated 3D problem. The options are those of `spica solve`.
set -euo pipefail

root=$(dirname "$(dirname "$(realpath "$0")")")
build=$root/build
# shellcheck source=tools/packages.sh
source "$root/tools/packages.sh"
# shellcheck source=tools/configure.sh
source "$root/tools/configure.sh"

install_packages "${build_packages[@]}"
configure_build "$root" "$build"
ninja -C "$build"

if (($# == 0)); then
    "$build/tools/spica" generate lap3d 40 -o "$build/lap3d-40.mtx"
    set -- "$build/lap3d-40.mtx"
fi
exec "$build/tools/spica" solve "$@"
