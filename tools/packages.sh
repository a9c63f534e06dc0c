# shellcheck shell=bash
# The Debian packages that Spica needs, by purpose. The set-up scripts source this file.

# shellcheck disable=SC2034 # read by the scripts that source this file
{
    build_packages=(
        build-essential meson ninja-build pkgconf libstarpu-dev libhwloc-dev libscotch-dev
        libmetis-dev libsuitesparse-dev libopenblas-dev zlib1g-dev ocl-icd-opencl-dev libclblast-dev
        mpi-default-dev mpi-default-bin
    )
    test_packages=(
        "${build_packages[@]}" libcmocka-dev starpu-tools liblapacke-dev libmumps-seq-dev locales python3
        pocl-opencl-icd git ccache cmake gfortran coinor-libipopt-dev python3-dev python3-scipy
    )
    ci_packages=(
        "${test_packages[@]}" clang libclang-rt-14-dev libomp-dev llvm clang-format clang-tidy shellcheck
        python3-venv g++ gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
    )
}

# Installs those of the named packages that are missing, and needs no privilege if none is.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "There is no apt-get here; assuming the equivalents of: $*" >&2
        return
    fi
    local package missing=()
    for package; do
        dpkg-query --show --showformat '${db:Status-Status}\n' "$package" 2>/dev/null |
            grep -x installed >/dev/null || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0

    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get --quiet --yes)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    "${apt[@]}" update
    "${apt[@]}" install --no-install-recommends "${missing[@]}"
}
