#!/usr/bin/env bash
# Spreads `wardplan bench` with GNU parallel, and merges the shards. $PARALLEL may add its options, such as --sshlogin.
# Usage: parallel.sh SHARDS OUT_DIR SET --data DIR [more flags of bench]
set -euo pipefail
if (($# < 3)); then
    sed -n 's/^# //p' "$0" >&2
    exit 2
fi
shards=$1 out=$2
shift 2
wardplan=${WARDPLAN:-wardplan}

# A shard fails if one of its runs finds no roster. The other results are still worth having.
status=0
seq "$shards" |
    parallel --quote "$wardplan" bench "$@" --jobs 1 --shard "{}/$shards" --outDir "$out/shards/{}" >/dev/null || status=1
"$wardplan" merge "$out"/shards/* --outDir "$out"
exit $status
