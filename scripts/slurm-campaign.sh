#!/bin/sh
# Runs a campaign as a Slurm job array, and merges it in a job that waits for the array.
#
#   slurm-campaign.sh SHARDS FOLDER [arguments of `rngauge run`]...
#   slurm-campaign.sh 8 campaign -b quick -g sfc64 --seeds 1..64
#
# FOLDER must be on a file system that the nodes share. Set SBATCH_PARTITION, SBATCH_TIMELIMIT
# and the like as usual, and CPUS for the cores of each shard. Submit the same line again to
# finish shards that were cut short.
set -eu

if [ "${1:-}" = --as-shard ]; then
    shards=$2 folder=$3
    shift 3
    exec rngauge run "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --resume \
        --shard "$SLURM_ARRAY_TASK_ID/$shards" -o "$folder/shard-$SLURM_ARRAY_TASK_ID"
elif [ "${1:-}" = --as-merge ]; then
    exec rngauge merge "$2"/shard-* -o "$2/report"
elif [ $# -lt 3 ]; then
    echo "usage: $0 SHARDS FOLDER [arguments of rngauge run]..." >&2
    exit 2
fi

shards=$1 folder=$2
mkdir -p "$folder"
array=$(sbatch --parsable --job-name=rngauge --array="1-$shards" --cpus-per-task="${CPUS:-1}" \
    --output="$folder/log-%a.txt" "$0" --as-shard "$@")
# The merge runs even if a shard failed, and then names it.
sbatch --job-name=rngauge-merge --dependency="afterany:${array%%;*}" \
    --output="$folder/log-merge.txt" "$0" --as-merge "$folder"
