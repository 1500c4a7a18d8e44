#!/usr/bin/env bash
# Puts Slurm's and munge's programs in $1/bin, unless the machine has its own. Debian's packages are unpacked and not
# installed, since that would start their daemons, and start them again at every boot.
set -euo pipefail
PATH=$PATH:/usr/sbin
if command -v slurmctld >/dev/null || ! command -v apt-get >/dev/null; then exit 0; fi

mkdir -p "$1/bin"
for package in munge slurm-client slurmctld slurmd; do
    [[ -d $1/$package ]] || sh "$(dirname "$0")/../datasets/fetch.sh" "$package" "$1"
    for program in "$1/$package"/usr/*bin/*; do
        ln -sfr "$program" "$1/bin/$(basename "$program" -wlm)"
    done
done
