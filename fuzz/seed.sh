#!/usr/bin/env bash
# Fills the fuzzer's corpus with one sound input for each reader. Needs `make build`.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
wardplan=${WARDPLAN:-$root/target/release/wardplan}
corpus=$root/fuzz/corpus/readers
mkdir -p "$corpus"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"

# Joins files as src/fuzzing.rs expects them.
bundle() {
    for file in "${@:2}"; do
        printf '\f%s\n' "$(basename "$file")"
        cat "$file"
    done >"$corpus/$1"
}

for format in txt json xml; do
    "$wardplan" generate --nurses 3 --weeks 2 --name w --format $format --outDir . >/dev/null
    cp scenarios/w.$format sce
    cp histories/w.$format his
    cp weeks/w-0.$format week
    "$wardplan" solve --sce sce --his his --week week --sol sol --cusOut cus --iterations 1 >/dev/null
    bundle inrc2-$format sce his week sol cus
done
for ward in "$root"/tests/wards/*; do
    cp "$ward" instance
    "$wardplan" static --instance instance --sol sol --iterations 1 >/dev/null
    bundle "$(basename "$ward")" instance sol
done
"$wardplan" template ward --nurses 12 --start 2027-02-01 >/dev/null
"$wardplan" plan ward --out planned --iterations 1 >/dev/null
bundle sheets planned/*.csv
"$wardplan" template ward.json --example students --start 2027-02-01 >/dev/null
bundle json ward.json
bundle results "$root/tests/stored/v1/results.csv"
cp "$root"/tests/stored/v1/resaved.* "$corpus"
