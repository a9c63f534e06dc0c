#!/usr/bin/env bash
# Usage: tests/fuzz/run.sh market|boeing|bare|binary|arguments [LIBFUZZER_FLAG ...]
#
# Fuzzes a reader or the command line for ten minutes, under ASan and UBSan, from the inputs in the
# folder of that name. It needs Clang and a configured build/ (or SPICA_BUILD), where its findings go.
set -euo pipefail

root=$(dirname "$(dirname "$(dirname "$(realpath "$0")")")")
build=$(realpath "${SPICA_BUILD:-$root/build}")
name=${1:?name the inputs to start from}
shift
cd "$root"
sources=(tests/fuzz/readers.c lib/io/*.c lib/matrix/symmetry.c)
[[ $name != arguments ]] ||
    sources=(tests/fuzz/arguments.c cli/arguments.c lib/api/{options,option_table,text}.c)
read -ra libraries < <(ninja -C "$build" -t commands tools/spica | tail -n 1 |
    grep -oE ' (-l|/)[^ ]+' | tr -d '\n' && echo)

ninja -C "$build" libspica_internal.a
mkdir -p "$build/fuzz/$name"
clang -std=c11 -D_GNU_SOURCE -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
    -I . -I include -I "$build" "${sources[@]}" "$build/libspica_internal.a" \
    "${libraries[@]}" -o "$build/fuzz/$name-fuzzer"
exec "$build/fuzz/$name-fuzzer" -max_total_time=600 -max_len=2048 -timeout=20 \
    -artifact_prefix="$build/fuzz/" "$@" "$build/fuzz/$name" "tests/fuzz/$name"
