# shellcheck shell=bash
# For tests that build Spica from a copy of $SPICA_SOURCE_DIR.

# Moves to a new folder, $work, which is removed at exit.
enter_scratch() {
    work=$(realpath "$(mktemp -d)")
    trap 'rm -rf "$work"' EXIT
    cd "$work" || exit
    unset "${!GIT_@}" DESTDIR
    export GIT_CONFIG_GLOBAL=/dev/null SPICA_HOME=$work/home TMPDIR=$work
}

# Makes $work/repository. Archives and clones hold only what is committed, and the tree under test
# may have no repository.
commit_sources() {
    local git=(git --git-dir "$work/repository/.git" --work-tree "$SPICA_SOURCE_DIR")
    git init -q repository &&
        "${git[@]}" add --all &&
        "${git[@]}" -c user.name=test -c user.email=test@example.org commit -qm Sources &&
        git -C repository reset -q --hard
}
