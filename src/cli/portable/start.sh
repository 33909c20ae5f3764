#!/bin/sh
# Starts the pocketbooru library beside this file.
here=$(cd "$(dirname "$0")" && pwd) || exit

# A file manager starts this without a window, and then nothing could stop the server.
if [ $# = 0 ] && [ ! -t 0 ] && [ -n "${DISPLAY:-}${WAYLAND_DISPLAY:-}" ]; then
    for terminal in "x-terminal-emulator -e" "ptyxis --" "gnome-terminal --" "konsole -e" "xfce4-terminal -x" "xterm -e"; do
        # shellcheck disable=SC2086
        command -v "${terminal% *}" >/dev/null && exec $terminal sh "$here/${0##*/}"
    done
fi

case $(uname -m) in
    arm64) processor=aarch64 ;;
    armv*) processor=arm ;;
    *) processor=$(uname -m) ;;
esac
program=$here/pocketbooru-@OS@-$processor
[ -f "$program" ] || program=$here/pocketbooru-@OS@-@ARCH@

# Many systems mount a drive so that nothing on it can be run.
if ! "$program" --version >/dev/null 2>&1; then
    copy=${XDG_CACHE_HOME:-$HOME/.cache}/pocketbooru/portable
    mkdir -p "${copy%/*}" && rm -f "$copy" && cp "$program" "$copy" && chmod 700 "$copy" || exit
    program=$copy
    if ! "$program" --version >/dev/null 2>&1; then
        echo "This drive has no pocketbooru for this computer. README.txt says how to add one." >&2
        [ ! -t 0 ] || read -r _
        exit 1
    fi
fi
exec "$program" serve --data "$here/library" --open "$@"
