#!/bin/sh
# Adds one system's archive to a folder of release files, with the checksums and install.sh.
#
#     packaging/release.sh [FOLDER]      FOLDER is target/dist by default
#
# TARGET                the system, as Rust names it; this one by default
# EXECUTABLE            a file to pack, in place of building one
# POCKETBOORU_RELEASES  the address from which install.sh is to download
#
# It runs on Linux, and needs Python, binutils and, for Windows, zip.
set -eu

fail() {
    echo "$1" >&2
    exit 1
}

root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "${1:-$root/target/dist}"
out=$(cd "${1:-$root/target/dist}" && pwd)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

target=${TARGET:-$(rustc --print host-tuple)}
case $target in
    *-linux-*) system=linux program=pocketbooru ;;
    *-darwin) system=macos program=pocketbooru ;;
    *-windows-*) system=windows program=pocketbooru.exe ;;
    *) fail "There is no release for $target. Set TARGET to one for Linux, macOS or Windows." ;;
esac
processor=${target%%-*}
version=$(sed -n 's/^version = "\(.*\)"/\1/p' "$root/Cargo.toml" | head -n 1)
name=pocketbooru-$version-$processor-$system

if [ -z "${EXECUTABLE:-}" ]; then
    # RUSTFLAGS would replace the flags that make the executable static.
    (cd "$root" && env -u RUSTFLAGS cargo install --locked --path . --target "$target" --root "$stage/built")
    EXECUTABLE=$stage/built/bin/$program
fi
# .cargo/config.toml says why 32-bit ARM cannot be static.
if [ "$system" = linux ] && [ "$processor" != armv7 ] && readelf --program-headers "$EXECUTABLE" | grep -q INTERP; then
    fail "$EXECUTABLE is not static. Build it without RUSTFLAGS."
fi

mkdir "$stage/$name"
install -m 755 "$EXECUTABLE" "$stage/$name/$program"
(cd "$root" && cp -R --parents LICENSE ./*.md docs packaging/nginx.conf "$stage/$name")
python3 "$root/packaging/notices.py" "$target" >"$stage/$name/THIRD-PARTY-NOTICES.txt"

# Equal files give an equal archive, whoever packs them and when.
time=${SOURCE_DATE_EPOCH:-$(git -C "$root" log -1 --format=%ct 2>/dev/null || echo 0)}
cd "$stage"
chmod -R u+rw,go=rX "$name"
find "$name" -exec touch --date="@$time" {} +
if [ "$system" = windows ]; then
    archive=$name.zip
    find "$name" | LC_ALL=C sort | TZ=UTC zip -q -X -@ "$archive"
else
    archive=$name.tar.gz
    tar --create --file "$name.tar" --sort=name --owner=0 --group=0 --numeric-owner "$name"
    gzip --no-name "$name.tar"
fi
mv "$archive" "$out"

cd "$out"
sha256sum "$archive" >"$archive.sha256"
cat "pocketbooru-$version"-*.sha256 >SHA256SUMS
case ${POCKETBOORU_RELEASES:-} in
    *[!0-9A-Za-z:/._~%-]*) fail "POCKETBOORU_RELEASES must be a plain address, with no query." ;;
esac
sed "s|^published_at=''|published_at='${POCKETBOORU_RELEASES:-}'|" "$root/packaging/install.sh" >install.sh
echo "$out/$archive"
