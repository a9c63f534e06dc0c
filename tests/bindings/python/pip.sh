#!/bin/bash
# The package as pip installs it: from the folder, from a wheel and from a git URL. It needs PyPI,
# so .ci/run calls it, not Meson. The argument is a Python that has pip, NumPy and SciPy.
set -euo pipefail

python=$(realpath -s "$1")
tests=$(dirname "$(realpath "$0")")
SPICA_SOURCE_DIR=$(realpath "$tests/../../..")
# shellcheck source=tests/support/sources.sh
. "$SPICA_SOURCE_DIR/tests/support/sources.sh"
enter_scratch
commit_sources

# With the flags of .ci/run's first build, ccache has most of the objects.
pip() {
    "$python" -m pip --quiet --disable-pip-version-check "$@" --no-deps -Csetup-args=-Dwerror=true
}

# Usage: try FOLDER TEST ...
try() {
    local name
    for name in "${@:2}"; do
        SPICA_SOURCE_DIR=$SPICA_SOURCE_DIR PYTHONDONTWRITEBYTECODE=1 \
            PYTHONPATH=$1:$tests/../../support:$tests/../../docs "$python" "$tests/test_$name.py"
    done
}

(cd repository && pip install --target ../from_folder .)
try from_folder inputs factor threads manual

pip wheel ./repository
pip install --target from_wheel spica-*-abi3-*.whl
try from_wheel manual
[[ -f from_wheel/spica/py.typed && -f from_wheel/spica/_native.pyi ]]
[[ $(find from_wheel -mindepth 1 -maxdepth 1 ! -name '*.dist-info') == from_wheel/spica ]]

pip install --target from_git "git+file://$PWD/repository"
try from_git manual
