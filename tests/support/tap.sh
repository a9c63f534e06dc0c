# shellcheck shell=sh
# TAP for shell scripts.
count=0

# Usage: check NAME GOT EXPECTED. An empty result fails.
check() {
    count=$((count + 1))
    if [ -n "$2" ] && [ "$2" = "$3" ]; then echo "ok $count - $1"; else
        echo "not ok $count - $1"
        printf '%s\n' "got:" "$2" "expected:" "$3" | sed 's/^/# /'
    fi
}

# Usage: skip NAME REASON
skip() {
    count=$((count + 1))
    echo "ok $count - $1 # SKIP $2"
}
