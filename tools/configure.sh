# shellcheck shell=bash
# Configuring a build folder. The set-up scripts source this file.

# Usage: configure_build SOURCE BUILD [-DOPTION=VALUE ...]
#
# Meson remembers that a header was missing even after it has been installed, and before version 1.3
# only a wipe makes it look again. So this drops its state, but keeps the objects and the options.
configure_build() {
    local private=$2/meson-private earlier=()
    [[ ! -f $private/cmd_line.txt ]] ||
        mapfile -t earlier < <(sed -n '/^\[options]/,/^\[/s/^\([^ ]*\) = /-D\1=/p' "$private/cmd_line.txt")
    rm -f "$private/coredata.dat"
    meson setup "$2" "$1" "${earlier[@]}" "${@:3}"
}
