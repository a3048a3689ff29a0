# shellcheck shell=bash
# Lets the examples run without hardware. With a real adapter you need none of this.

work=$(mktemp -d)
trap 'jobs -p | xargs kill 2>/dev/null || true; wait; rm -rf "$work"' EXIT
cd "$work" || exit

# pretend PORT [REQUEST REPLY]: emulates a USB-CAN-A at PORT. Its bus has one node, which answers
# REQUEST with REPLY, and writes every frame that it gets to PORT.seen.
pretend() {
    mkfifo "$1.to-bus" "$1.from-bus"
    canfdcom-emulate -d usb-can-a --to compact "pty:$1" <"$1.from-bus" >"$1.to-bus" 2>"$1.log" &
    while read -r frame; do
        echo "$frame" >>"$1.seen"
        [[ $frame != "${2-}" ]] || echo "$3"
    done >"$1.from-bus" <"$1.to-bus" &
    until [[ -e $1 ]]; do sleep 0.05; done
}
