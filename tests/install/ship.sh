#!/usr/bin/env bash
# Tries the three ways to get librr, each as an ordinary user and from a path with spaces.
# It installs the .deb and removes it again, which takes root or sudo.
# usage: ship.sh BUILD, a folder in which the packages have been built
set -euo pipefail

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
BUILD=$(realpath "$1")
WORK=$(mktemp -d --tmpdir 'librr ship.XXXXXX')
readonly ROOT BUILD WORK
as_root=(sudo)
as_user=()
if ((EUID == 0)); then
  as_root=()
  as_user=(setpriv --reuid=nobody --regid=nogroup --clear-groups env HOME="$WORK")
fi
installed=false

clean_up() {
  if $installed; then "${as_root[@]}" dpkg --purge librr >/dev/null; fi
  rm -rf "$WORK"
}
trap clean_up EXIT

die() {
  echo "ship.sh: $*" >&2
  exit 1
}

# build_consumer FOLDER CMAKE_OPTION...
build_consumer() {
  "${as_user[@]}" cmake -S "$WORK/consumer" -B "$1" -G Ninja "${@:2}" >/dev/null
  "${as_user[@]}" cmake --build "$1" >"$WORK/log" || die "$(grep -v '^\[' "$WORK/log")"
}

# try NAME CMAKE_OPTION...: two recordings that differ must each replay, from another directory.
try() {
  local name=$1 folder="$WORK/$1" tools first second
  build_consumer "$folder" "${@:2}"
  tools=$(<"$folder/tools.txt")
  cd "$folder"
  first=$("${as_user[@]}" "$tools/rrtrace" -o first.zst ./counter)
  for _ in {1..100}; do
    second=$("${as_user[@]}" "$tools/rrtrace" -o second.zst ./counter)
    [[ $first == "$second" ]] || break
  done
  [[ $first != "$second" ]] || die "$name: all runs were the same"
  "${as_user[@]}" "$tools/rrtrace" -o xz.zst xz -0 -T2 -c "$WORK/numbers" | cksum >packed
  cd "$WORK"
  for _ in {1..10}; do
    [[ $("${as_user[@]}" "$tools/rrreplay" "$name/first.zst" 2>/dev/null) == "$first" &&
    $("${as_user[@]}" "$tools/rrreplay" "$name/second.zst" 2>/dev/null) == "$second" ]] ||
      die "$name: a replay differs"
  done
  "${as_user[@]}" "$tools/rrreplay" "$name/xz.zst" 2>/dev/null | cksum | cmp - "$name/packed"
  echo "$name: recorded and replayed with $tools"
}

! dpkg-query -W librr &>/dev/null || die "the package librr is installed already"
cp -r "$ROOT/tests/install/consumer" "$WORK"
seq 500000 >"$WORK/numbers"
mkdir "$WORK/unpacked"
tar -xf "$BUILD"/librr-*.tar.gz -C "$WORK/unpacked"
mv "$WORK"/unpacked/* "$WORK/moved tree"
git clone -q --bare "$ROOT" "$WORK/librr.git"
((EUID != 0)) || chown -R nobody "$WORK"

try tarball "-DCMAKE_PREFIX_PATH=$WORK/moved tree"
try fetched "-DLIBRR_URL=file://$WORK/librr.git" "-DLIBRR_TAG=$(git -C "$ROOT" rev-parse HEAD)"
installed=true
"${as_root[@]}" dpkg -i "$BUILD"/librr_*.deb >/dev/null
try deb
