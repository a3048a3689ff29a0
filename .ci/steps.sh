# shellcheck shell=bash
# Shared by .ci/run and .ci/slow.

# shellcheck source=cmake/bootstrap.sh
source "$(dirname "${BASH_SOURCE[0]}")/../cmake/bootstrap.sh"
cd "$root" || exit

skipped_steps=()

# step COMMAND...: a step that cannot fetch what it needs is reported as skipped, here and at the end.
step() {
    local TIMEFORMAT="== $* took %0R s, with %0U s and %0S s of CPU" status=0
    echo "== $*"
    time "$@" </dev/null || status=$?
    ((status == skipped)) || return "$status"
    skipped_steps+=("$*")
}

report_steps() {
    ((${#skipped_steps[@]} == 0)) || printf '== SKIPPED: %s\n' "${skipped_steps[@]}"
    echo "== done in $((SECONDS / 60)) minutes"
}
