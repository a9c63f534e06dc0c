#!/bin/bash
# Spica as other projects get it: installed from a `meson dist` archive, and as a subproject.
# Prints TAP. Arguments: the version, then options for `meson setup`. SPICA_LAUNCH is set if those
# enable MPI, and FC if there is a Fortran compiler.
set -u
# shellcheck source=tests/support/tap.sh
. "$SPICA_SOURCE_DIR/tests/support/tap.sh"
# shellcheck source=tests/support/sources.sh
. "$SPICA_SOURCE_DIR/tests/support/sources.sh"

version=$1
shift
options=(-Doptimization=0 -Ddebug=false "$@")
solution=$'x = 1 2 3\nx = 0.5 1 1.5'
fortran_solution=$'x = 1.00 2.00 3.00\nx = 0.50 1.00 1.50'

enter_scratch
export CCACHE_DISABLE=1 # it would only add to the time
prefix=$work/prefix
source=$work/alone

# Shows a command's output only if it fails.
quietly() {
    "$@" >"$work/log" 2>&1 || { tail -n 40 "$work/log" >&2 && false; }
}

must() {
    "$@" || { echo "Bail out! $* failed" && exit 1; }
}

install_from_archive() {
    quietly meson setup dist repository -Dtests=disabled -Dbench=disabled "${options[@]}" &&
        quietly meson dist -C dist --no-tests --formats gztar &&
        mkdir -p "$source" &&
        tar -xf "dist/meson-dist/spica-$version.tar.gz" -C "$source" --strip-components 1 &&
        quietly meson setup alone/build "$source" --prefix "$prefix" --libdir lib \
            -Dtests=disabled -Dbench=disabled "${options[@]}" &&
        quietly meson install -C alone/build &&
        cp -r "$source/examples" "$source/tests/install/"{cmake,parent} . &&
        rm -r dist alone
}

# Sees no other package, as on a machine without the development files of StarPU or MPI.
flags() {
    PKG_CONFIG_PATH='' PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig pkg-config "$@" spica
}

# Usage: build COMPILER FLAGS SOURCE ...
build() {
    local words
    read -ra words <<<"$2"
    rm -f program
    "$1" "${@:3}" "${words[@]}" -Wl,-rpath,"$prefix/lib" -o program
}

needed_spica() {
    readelf -d "$1" | grep -o 'libspica[^]]*' || echo none
}

check_files() {
    local file missing=
    for file in bin/spica share/man/man1/spica.1 include/spica/{spica.h,cuda.h,starpu.h,spica.f90} \
        lib/libspica.{a,so,"so.${version%%.*}","so.$version"} lib/pkgconfig/spica.pc \
        lib/cmake/spica/spica-config{,-version}.cmake; do
        [[ -f $prefix/$file ]] || missing+=" $file"
    done
    check 'the archive installs every file' "missing:$missing" 'missing:'
}

check_pkg_config() {
    check 'pkg-config gives the version' "$(flags --modversion)" "$version"
    check 'pkg-config gives the flags of Spica alone' "$(flags --cflags --libs | xargs)" \
        "-I$prefix/include -L$prefix/lib -lspica"
    build cc "$(flags --cflags --libs)" examples/phases.c
    check 'pkg-config links the shared library' "$(./program && needed_spica program)" \
        "$solution"$'\n'"libspica.so.${version%%.*}"
    build cc "$(flags --static --cflags --libs | sed 's/-lspica/-l:libspica.a/')" examples/phases.c
    check 'pkg-config --static links the archive' "$(./program && needed_spica program)" \
        "$solution"$'\nnone'
    if [[ -v SPICA_LAUNCH ]]; then
        build mpicc "$(flags --cflags --libs)" examples/cluster.c
        check 'pkg-config serves mpicc' \
            "$("$SPICA_LAUNCH" 2 ./program 6 | grep -c 'on 2 ranks.*residual is below')" 3
    else
        skip 'pkg-config serves mpicc' 'the build has no MPI: install mpi-default-dev'
    fi
    if [[ -v FC ]]; then
        build "$FC" "$(flags --libs)" "$(flags --variable fortran_source)" examples/phases.f90
        check 'pkg-config serves Fortran' "$(./program)" "$fortran_solution"
    else
        skip 'pkg-config serves Fortran' 'there is no Fortran compiler: install gfortran'
    fi
}

check_command() {
    quietly "$prefix/bin/spica" generate lap3d 6 -o a.mtx
    check 'the command solves from a moved prefix' \
        "$("$prefix/bin/spica" solve a.mtx --json | grep -c '"status": *"ok"')" 1
}

# Prints 1 if find_package() accepts the installed version for this request, and otherwise 0.
cmake_accepts() {
    mkdir -p request
    printf '%s\n' 'cmake_minimum_required(VERSION 3.19)' 'project(request NONE)' \
        "find_package(spica $1 QUIET NO_DEFAULT_PATH PATHS \"$prefix\")" \
        "message(STATUS \"found \${spica_FOUND}\")" >request/CMakeLists.txt
    cmake -G Ninja -S request -B request/build | sed -n 's/^-- found //p'
}

check_cmake() {
    cp examples/phases.{c,f90} cmake
    quietly cmake -G Ninja -S cmake -B cmake/build -DCMAKE_PREFIX_PATH="$prefix" \
        -DWITH_FORTRAN="${FC:+ON}" && quietly cmake --build cmake/build
    check 'CMake links spica::spica from a moved prefix' \
        "$(cmake/build/on_shared && needed_spica cmake/build/on_shared)" \
        "$solution"$'\n'"libspica.so.${version%%.*}"
    check 'CMake links spica::static' \
        "$(cmake/build/on_static && needed_spica cmake/build/on_static)" "$solution"$'\nnone'
    if [[ -v FC ]]; then
        check 'CMake serves Fortran' "$(cmake/build/in_fortran)" "$fortran_solution"
    else
        skip 'CMake serves Fortran' 'there is no Fortran compiler: install gfortran'
    fi
    local request
    check 'CMake accepts this version, and refuses others' "$(
        for request in '' "$version EXACT" "$version...99" "$version.1" 99 "0...<$version"; do
            cmake_accepts "$request"
        done | xargs
    )" '1 1 1 0 0 0'
}

check_subproject() {
    local option own=()
    for option in "${options[@]}"; do
        [[ $option =~ ^-D(optimization|debug)= ]] || option=-Dspica:${option#-D}
        own+=("$option")
    done
    cp examples/phases.c parent
    mkdir parent/subprojects
    printf '%s\n' '[wrap-git]' "url = file://$work/repository" 'revision = HEAD' \
        '[provide]' 'dependency_names = spica' >parent/subprojects/spica.wrap
    quietly meson setup parent/build parent --force-fallback-for spica "${own[@]}" &&
        quietly ninja -C parent/build phases
    check 'a parent project builds Spica from a git URL' "$(parent/build/phases)" "$solution"
    check 'the parent gets no tests and no benchmark' "$(
        meson introspect parent/build --tests
        grep -cE '"file": ".*/spica/(tests|bench)/' parent/build/compile_commands.json
    )" $'[]\n0'
    check 'the parent keeps its own flags' "$(
        grep '"command".* \.\./phases\.c"' parent/build/compile_commands.json |
            grep -oE -e ' -(std=|O|Wextra|Wshadow|ffp|D_GNU)[^ ]*' | xargs
    )" -O0
}

must commit_sources
must install_from_archive
check_files
check_pkg_config
must mv "$prefix" "$work/moved"
prefix=$work/moved
check_command
check_cmake
check_subproject
echo "1..$count"
