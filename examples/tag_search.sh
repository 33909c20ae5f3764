#!/bin/sh
# Gives a tag to every post that a search finds, in one step, and prints how many there were.
# It uses the native API, and asks for the user's password.
#
#     tag_search.sh http://127.0.0.1:8642 ada 'folder:Holidays taken:2019' norway
set -eu
site=${1:?Name the site.} user=${2:?Name a user.} search=${3:?Give a search.} tag=${4:?Give a tag.}

quoted() { printf '"%s"' "$(printf %s "$1" | sed 's/[\\"]/\\&/g')"; }

curl --silent --show-error --fail-with-body --user "$user" "${site%/}/native/bulk-edits" \
    --header 'Content-Type: application/json' \
    --data-raw "{\"query\": $(quoted "$search"), \"addTags\": [$(quoted "$tag")]}"
echo
