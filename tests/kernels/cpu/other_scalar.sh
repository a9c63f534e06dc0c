#!/usr/bin/env bash
# The kernels, codelets, drivers and storage name no type of entry but `scalar`: they compile
# with `float` in its place. Left out are BLAS and the extended sums, which are for `double` alone.
# Prints TAP. The arguments are the build folder and the compiler.
set -uo pipefail
cd "$SPICA_SOURCE_DIR" || exit
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh
build=$1
shift

for folder in kernels/{cpu,cpu/vector,device} codelets{,/*/} lib/{cholesky,ldlt,storage,triangular}; do
    sources=()
    for file in "$folder"/*.c; do
        [[ $file == kernels/*/@(accumulate|rounding|blas).c ]] || sources+=("$file")
    done
    check "${folder%/} compiles for another scalar" "$("$@" -std=c11 -D_GNU_SOURCE -fsyntax-only \
        -Werror=incompatible-pointer-types -DSPICA_SCALAR=float -DVECTOR_SET=portable \
        -I. -Iinclude -I"$build" "${sources[@]}" 2>&1 && echo clean)" clean
done
echo "1..$count"
