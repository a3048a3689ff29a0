# shellcheck shell=bash disable=SC2154
# The end of each script that .ci/wine puts in place of a tool. It has set $windows and $linux.
#
# Wine takes a path that leads to a pseudo-terminal for a COM port, so the tests' ports work as they
# are. The Linux build stands in for a peer that needs pty:, and lets a test that needs a terminal
# come to its end. wine_limits.py reads the notes, and does not count such a run as a pass.

stand_in() {
    echo "$1" >>"${CANFDCOM_NOTES:-/dev/null}"
    exec "$linux" "${@:2}"
}

if [[ -z ${CANFDCOM_NO_STAND_IN-} ]]; then
    if [[ -t 0 || -t 1 || -t 2 ]]; then stand_in terminal "$@"; fi
    if [[ " $* " == *[\ :]pty:?* ]]; then stand_in linux "$@"; fi
fi
echo windows >>"${CANFDCOM_NOTES:-/dev/null}"
WINESERVER=/usr/lib/wine/wineserver64 exec /usr/lib/wine/wine64 "$windows" "$@"
