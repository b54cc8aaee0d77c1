#!/usr/bin/env bash
# Spreads `wardplan bench` over a Slurm job array, and merges the shards once all have ended.
# Usage: slurm.sh SHARDS OUT_DIR SET --data DIR [more flags of bench]
set -euo pipefail
if (($# < 3)); then
    sed -n 's/^# //p' "$0" >&2
    exit 2
fi
shards=$1 out=$2
shift 2
wardplan=${WARDPLAN:-wardplan}
mkdir -p "$out/logs"

# The flags reach each job as its arguments, so no shell reads them again.
array=$(sbatch --parsable --array "1-$shards" --cpus-per-task 1 --output "$out/logs/%a.txt" /dev/stdin \
    "$wardplan" "$out" "$shards" "$@" <<'JOB'
#!/usr/bin/env bash
exec "$1" bench "${@:4}" --jobs 1 --shard "$SLURM_ARRAY_TASK_ID/$3" --outDir "$2/shards/$SLURM_ARRAY_TASK_ID"
JOB
)
sbatch --wait --dependency "afterany:${array%%;*}" --output "$out/logs/merge.txt" /dev/stdin "$wardplan" "$out" <<'JOB'
#!/usr/bin/env bash
exec "$1" merge "$2"/shards/* --outDir "$2"
JOB
cat "$out/logs/merge.txt"
