#!/bin/sh
# Uploads files from another machine, with curl alone. It uses the Hydrus API, which takes a file
# that the library has already without complaint, so it is safe to run again.
#
#     BOORU_KEY=... upload.sh http://nas:8642 FILE...
#
# Make the key on the server, with `pocketbooru key add laptop`.
set -eu
site=${1:?Name the site, and then the files.}
shift

for file in "$@"; do
    reply=$(curl --silent --show-error "${site%/}/add_files/add_file" \
        --header "Hydrus-Client-API-Access-Key: ${BOORU_KEY:?Set BOORU_KEY to a key.}" \
        --header 'Content-Type: application/octet-stream' --data-binary @- <"$file")
    case $reply in
        *'"status":1'*) echo "added: $file" ;;
        *'"status":2'*) echo "there already: $file" ;;
        *) echo "refused: $file: $reply" >&2 && failed=1 ;;
    esac
done
exit "${failed:-0}"
