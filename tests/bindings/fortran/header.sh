#!/bin/sh
# spica.f90 against spica.h. Programs written from the header's names print the same facts in C and
# in Fortran, so nothing can be added to the header alone. Prints TAP. Arguments: the two compilers.
set -u
# shellcheck source=tests/support/tap.sh
. "$SPICA_SOURCE_DIR/tests/support/tap.sh"

c_compiler=$1 fortran_compiler=$2
header=$SPICA_SOURCE_DIR/include/spica/spica.h
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit

functions() {
    sed -n 's/^SPICA_API .*\(spica_[a-z_]*\)(.*/\1/p' "$header"
}

constants() {
    sed -n -e 's/^ *\(SPICA_[A-Z_]*\) = .*/\1/p' -e 's/^#define \(SPICA_[A-Z_]*\) [0-9].*/\1/p' \
        "$header"
}

fields() {
    sed -n -e "/^typedef struct $1 {/,/^}/{" -e 's|/\*.*||' -e 's/\[.*\]//' -e 's/^  *//p' -e '}' \
        "$header" | grep -o '[a-z_]*[,;]' | tr -d ',;'
}

# Both read one line for each fact: its name, then an expression for it.
run_c() {
    {
        printf '%s\n' '#include <spica/spica.h>' '#include <stdio.h>' "int main(void) { $1"
        sed 's/\([^ ]*\) \(.*\)/printf("\1 %d\\n", (int)(\2));/'
        echo '}'
    } >facts.c
    "$c_compiler" -I "$SPICA_SOURCE_DIR/include" facts.c -o facts && ./facts
}

run_fortran() {
    {
        printf '%s\n' 'use iso_c_binding' 'use spica' 'implicit none' "$1"
        sed 's/\([^ ]*\) \(.*\)/print "(a, i0)", "\1 ", \2/'
        echo end
    } >facts.f90
    "$fortran_compiler" facts.f90 -o facts && ./facts
}

check_layout() {
    check "$1 has the layout of the header's" "$({
        echo 'size c_sizeof(s)'
        fields "$1" | sed 's/.*/& transfer(c_loc(s%&), p) - transfer(c_loc(s), p)\n& c_sizeof(s%&)/'
    } | run_fortran "type($1), target :: s; integer(c_intptr_t) :: p")" "$({
        echo 'size sizeof s'
        fields "$1" | sed "s/.*/& offsetof($1, &)\n& sizeof s.&/"
    } | run_c "$1 s;")"
}

"$fortran_compiler" -c "$SPICA_SOURCE_DIR/bindings/fortran/spica.f90"
{ functions | sed 's/^/use spica, only: /' && echo end; } >functions.f90
check 'the module has every function' \
    "$("$fortran_compiler" -c functions.f90 2>&1 && grep -c spica_factorize functions.f90)" 1
check 'the module has every constant, with its value' \
    "$(constants | sed 's/.*/& &/' | run_fortran '')" "$(constants | sed 's/.*/& &/' | run_c '')"
structures=$(sed -n 's/^typedef struct \(spica_[a-z_]*\) {/\1/p' "$header")
for structure in $structures; do
    check_layout "$structure"
done
echo "1..$count"
