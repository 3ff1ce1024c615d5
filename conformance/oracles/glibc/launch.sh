#!/bin/sh
# Shared by the glibc, musl and tre oracles: builds driver.c unless that was done, then runs it.
# Usage: launch.sh NAME COMPILER HEADER PACKAGES [COMPILER OPTION...]
# HEADER is one that proves the library is installed.
name=$1 cc=$2 header=$3 packages=$4
shift 4
src=$(dirname "$0")/driver.c
digest=$({ cat "$src"; echo "$@"; } | cksum | cut -d ' ' -f 1)
bin=${XDG_CACHE_HOME:-$HOME/.cache}/polyrex-oracles/$name-$digest
if [ ! -x "$bin" ]; then
    if ! echo "#include <$header>" | "$cc" -E - >/dev/null 2>&1; then
        echo "apt-get install $packages" >&2
        exit 2
    fi
    mkdir -p "$(dirname "$bin")"
    "$cc" -O2 -Wall -o "$bin.$$" "$src" "$@" || exit 2
    mv "$bin.$$" "$bin"
fi
exec "$bin"
