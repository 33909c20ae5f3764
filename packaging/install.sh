#!/bin/sh
# Installs the newest release of pocketbooru on Linux or macOS. Run it again to upgrade.
set -eu

# release.sh fills this in.
published_at=''

usage() {
    cat <<'END'
Usage: sh install.sh [--from URL] [--prefix DIR] [--service [OPTION...]]

  --from URL     the folder that has the archives and SHA256SUMS; also POCKETBOORU_RELEASES
  --prefix DIR   install in DIR/bin; /usr/local for root, and ~/.local for anyone else
  --service      then run `pocketbooru service install` with the options that follow
END
}

fail() {
    printf 'install.sh: %s\n' "$1" >&2
    exit 1
}

has() { command -v "$1" >/dev/null; }

# How the name of this machine's archive ends.
platform() {
    machine="$(uname -s) $(uname -m)"
    case $machine in
        "Linux x86_64") echo x86_64-linux ;;
        "Linux aarch64" | "Linux arm64") echo aarch64-linux ;;
        "Linux armv7l" | "Linux armv8l") echo armv7-linux ;;
        "Darwin x86_64") echo x86_64-macos ;;
        "Darwin arm64") echo aarch64-macos ;;
        MINGW* | MSYS* | CYGWIN*) fail "On Windows, unpack the release's ZIP file instead." ;;
        *) fail "There is no release for $machine. Build it from the source instead." ;;
    esac
}

download() {
    if has curl; then
        curl -fsSL -o "$stage/$1" "$from/$1"
    elif has wget; then
        wget -q -t 2 -O "$stage/$1" "$from/$1"
    else
        fail "This needs curl or wget. Install one of them."
    fi || fail "$from/$1 could not be downloaded. Check the address and the network, and try again."
}

checksum() {
    if has sha256sum; then
        sha256sum <"$1"
    else
        shasum -a 256 <"$1"
    fi | cut -d ' ' -f 1
}

# Unpacks this machine's archive, and sets $unpacked and $version.
fetch_release() {
    download SHA256SUMS
    entry=$(grep -E "^[0-9a-f]{64}  pocketbooru-[0-9A-Za-z.+-]+-$ending\\.tar\\.gz\$" "$stage/SHA256SUMS" | tail -n 1)
    [ -n "$entry" ] || fail "$from/SHA256SUMS names no archive for $ending. Check the address."
    archive=${entry##* }
    download "$archive"
    [ "$(checksum "$stage/$archive")" = "${entry%% *}" ] ||
        fail "$archive does not match its checksum, so nothing was installed. Try again."
    tar -xzof "$stage/$archive" -C "$stage" || fail "$archive could not be unpacked. Is the disk full?"
    unpacked=$stage/${archive%.tar.gz}
    version=$("$unpacked/pocketbooru" --version </dev/null) ||
        fail "The release does not run on this machine, so nothing was installed. Build it from the source instead."
}

install_release() {
    if [ -f "$program" ] && [ "$(checksum "$program")" = "$(checksum "$unpacked/pocketbooru")" ]; then
        echo "$version is already installed as $program."
        return
    fi
    if [ -e "$program" ]; then is_upgrade=yes; fi
    manual=$prefix/share/doc/pocketbooru
    mkdir -p "$prefix/share/doc"
    # A rename is all or nothing, and works while the old executable runs.
    sync
    mv -f "$unpacked/pocketbooru" "$program"
    rm -rf "$manual"
    mv "$unpacked" "$manual"
    echo "Installed $version as $program, and its manual in $manual."
}

restart_service() {
    if has systemctl && systemctl cat pocketbooru 2>/dev/null | grep '^ExecStart=' | grep -qF "$program"; then
        systemctl try-restart pocketbooru || fail "Restart the service: sudo systemctl restart pocketbooru"
        echo "The service uses the new version."
    else
        echo "A server that is running keeps the old version until you restart it."
    fi
}

main() {
    from=${POCKETBOORU_RELEASES:-$published_at}
    prefix='' wants_service='' is_upgrade=''
    while [ $# -gt 0 ] && [ -z "$wants_service" ]; do
        case $1 in
            --from | --prefix)
                [ -n "${2:-}" ] || fail "$1 needs a value."
                if [ "$1" = --from ]; then from=$2; else prefix=$2; fi
                shift
                ;;
            --service) wants_service=yes ;;
            -h | --help) usage && return ;;
            *) fail "There is no option $1. Those of the service go after --service, and --help lists the rest." ;;
        esac
        shift
    done
    from=${from%/}
    [ -n "$from" ] || fail "This copy does not know where the releases are. Give their address with --from URL."
    has sha256sum || has shasum || fail "This needs sha256sum or shasum. Install one of them."
    ending=$(platform)
    if [ -z "$prefix" ]; then
        if [ "$(id -u)" = 0 ]; then prefix=/usr/local; else prefix=$HOME/.local; fi
    fi
    case $prefix in /*) ;; *) prefix=$PWD/$prefix ;; esac
    prefix=${prefix%/}
    program=$prefix/bin/pocketbooru

    # Not in /tmp, which on a NAS is often too small, or may not run programs.
    umask 022
    stage=$(mkdir -p "$prefix/bin" && mktemp -d "$prefix/bin/.pocketbooru.XXXXXX") ||
        fail "$prefix/bin cannot be written to. Run this with sudo, or choose a folder with --prefix."
    trap 'rm -rf "$stage"' EXIT
    trap 'exit 1' HUP INT TERM
    fetch_release
    install_release

    if [ -n "$wants_service" ]; then
        "$program" service install "$@" </dev/null
    elif [ -n "$is_upgrade" ]; then
        restart_service
    else
        echo "To start it: $program --open"
    fi
}

# The braces make a script that was cut off on its way to a shell do nothing.
{ main "$@"; }
