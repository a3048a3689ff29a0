# shellcheck shell=bash disable=SC2154
# The end of each script that .ci/wine puts in place of a tool. It has set $windows and $linux.
#
# Wine takes a path that leads to a pseudo-terminal for a COM port, so the tests' ports work as they
# are. Only the other way round, pty:, needs the Linux build. wine_limits.py reads the notes.

if [[ " $* " == *[\ :]pty:?* && -z ${CANFDCOM_NO_STAND_IN-} ]]; then
    echo linux >>"${CANFDCOM_NOTES:-/dev/null}"
    exec "$linux" "$@"
fi
echo windows >>"${CANFDCOM_NOTES:-/dev/null}"
WINESERVER=/usr/lib/wine/wineserver64 exec /usr/lib/wine/wine64 "$windows" "$@"
