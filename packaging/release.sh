#!/bin/sh
# Makes the release archive and its checksum, for this machine's architecture.
#
#     packaging/release.sh [FOLDER]      FOLDER is target/dist by default
#
# With EXECUTABLE set, it packs that file and builds nothing.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
out=${1:-$root/target/dist}
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

if [ -z "${EXECUTABLE:-}" ]; then
    # RUSTFLAGS would replace the flags that make the executable static.
    (cd "$root" && env -u RUSTFLAGS cargo install --locked --path . --root "$stage/built")
    EXECUTABLE=$stage/built/bin/pocketbooru
fi
if readelf --program-headers "$EXECUTABLE" | grep -q INTERP; then
    echo "$EXECUTABLE is not static. Build it without RUSTFLAGS." >&2
    exit 1
fi

version=$("$EXECUTABLE" --version)
name=pocketbooru-${version##* }-$(uname -m)-linux
mkdir -p "$stage/$name" "$out"
install -m 755 "$EXECUTABLE" "$stage/$name/pocketbooru"
(cd "$root" && cp -R --parents LICENSE README.md docs packaging/nginx.conf "$stage/$name")

# Equal files give an equal archive, whoever packs them and when.
time=${SOURCE_DATE_EPOCH:-$(git -C "$root" log -1 --format=%ct 2>/dev/null || echo 0)}
tar --create --file "$stage/$name.tar" --directory "$stage" --sort=name --mtime="@$time" \
    --owner=0 --group=0 --numeric-owner --mode=u+rw,go=rX "$name"
gzip --no-name <"$stage/$name.tar" >"$out/$name.tar.gz"
(cd "$out" && sha256sum "$name.tar.gz" >"$name.tar.gz.sha256")
echo "$out/$name.tar.gz"
