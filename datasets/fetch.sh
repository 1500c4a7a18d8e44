#!/bin/sh
# Unpacks the Debian package $1 into $2/$1 without installing it, which needs no root.
# $3, if given, is another architecture than that of this machine.
# The folder appears whole or not at all, so that several shards may fetch at once.
set -eu
package=$1
cache=$2
architecture=${3:-}

mkdir -p -- "$cache"
work=$(mktemp -d -- "$cache/.fetch-XXXXXX")
trap 'rm -rf -- "$work"' EXIT
work=$(realpath -- "$work")
run_apt() { (cd "$work" && apt-get -qq -o APT::Sandbox::User="$(id -un)" "$@"); }

# Where the system's package lists are missing or stale, private ones need no root either.
if [ -n "$architecture" ] || ! run_apt download "$package" 2>/dev/null; then
    mkdir -p "$work/lists/partial"
    set -- -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work/cache" -o Debug::NoLocking=1
    [ -z "$architecture" ] || set -- "$@" -o APT::Architecture="$architecture" -o APT::Architectures="$architecture" -o Dir::State::status=/dev/null
    run_apt "$@" update
    run_apt "$@" download "$package"
fi
dpkg-deb -x "$work"/*.deb "$work/files"
mv -T -- "$work/files" "$cache/$package" 2>/dev/null || test -d "$cache/$package"
