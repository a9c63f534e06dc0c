#!/usr/bin/env bash
# The same bits from other builds: the NEON kernels under an emulator, and the whole command as
# Clang compiles it. Prints TAP. The argument is this build's fingerprint program.
set -uo pipefail

source=$SPICA_SOURCE_DIR
expected=$("$1")
room=$(mktemp -d)
trap 'rm -rf "$room"' EXIT

neon_fingerprint() {
    local cc=(aarch64-linux-gnu-gcc -std=c11 -O2 -Wall -Wextra -Werror -ffp-contract=off -D_GNU_SOURCE
        -I"$source" -I"$source/include" -I"$room")
    echo '#define SPICA_OPENBLAS ""' >"$room/config.h"
    "${cc[@]}" -r -DVECTOR_SET=neon -DSPICA_VECTOR_NEON "$source"/kernels/cpu/vector/*.c -o "$room/neon.o" &&
        "${cc[@]}" -r -O0 -DVECTOR_SET=portable "$source"/kernels/cpu/vector/*.c -o "$room/portable.o" &&
        "${cc[@]}" "$source"/{tests/kernels/cpu/fingerprint,base/{hash,memory,status}}.c \
            "$source"/kernels/cpu/*.c \
            "$room"/*.o -lm -o "$room/arm" &&
        qemu-aarch64 -L /usr/aarch64-linux-gnu "$room/arm" neon
}

digests() {
    local problem mode
    for problem in 'solid 12' 'control 12' 'helmholtz 16'; do
        # shellcheck disable=SC2086 # a kind and a size
        "$1" generate $problem -o "$room/a.mtx" >/dev/null || return
        for mode in ordered extended; do
            "$1" solve "$room/a.mtx" --reproducible $mode --digest | grep '^digests' || return
        done
    done
}

clang_digests() {
    {
        CC=clang meson setup "$room/clang" "$source" -Dtests=disabled -Dbench=disabled -Dwerror=true \
            -Doptimization=1 -Dmpi=disabled -Dopencl=disabled -Dcuda=disabled -Dnvcc_checks=disabled &&
            ninja -C "$room/clang" tools/spica
    } >&2 && digests "$room/clang/tools/spica"
}

count=0
# Usage: compare NAME EXPECTED FUNCTION NEEDED_COMMAND ...
compare() {
    count=$((count + 1))
    local needed found
    for needed in "${@:4}"; do
        if ! command -v "$needed" >/dev/null; then
            echo "ok $count - $1 # SKIP there is no $needed: see ci_packages in tools/packages.sh"
            return
        fi
    done
    if found=$("$3") && [[ -n $found && $found == "$2" ]]; then echo "ok $count - $1"; else
        echo "not ok $count - $1"
        printf '%s\n' got: "$found" expected: "$2" | sed 's/^/# /'
    fi
}

echo 1..2
compare 'the NEON kernels give the same bits' "$expected" neon_fingerprint \
    aarch64-linux-gnu-gcc qemu-aarch64
compare 'a Clang build gives the same bits' "$(digests "$SPICA_COMMAND")" clang_digests clang
