#!/usr/bin/env bash
# Fuzzes the trace reader and the text parser under the address and undefined-behaviour sanitizers.
# It needs clang and libclang-rt-dev. The corpus and any finds stay in build/fuzz.
# usage: tests/fuzz/run.sh [SECONDS FOR EACH] [file|records|text]...
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

seconds=${1:-60}
targets=("${@:2}")
((${#targets[@]})) || targets=(file records text)
tree=build/fuzz

CC=clang CXX=clang++ cmake -S . -B "$tree" -G Ninja --log-level=WARNING \
  -DCMAKE_C_FLAGS="-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all"
cmake --build "$tree" --target fuzz_test "${targets[@]/#/fuzz_}"
mkdir -p "$tree"/corpus/{file,records,text}
ASAN_OPTIONS=detect_leaks=0 LIBRR_FUZZ_CORPUS=$PWD/$tree/corpus \
  "$tree/tests/fuzz_test" --filter 'fuzz/seeds*'
# With the default quarantine, most of the time goes into faulting in fresh pages.
export ASAN_OPTIONS=quarantine_size_mb=4:malloc_context_size=4:allocator_release_to_os_interval_ms=-1
for target in "${targets[@]}"; do
  "$tree/bin/fuzz_$target" -max_total_time="$seconds" -timeout=10 -rss_limit_mb=1024 \
    -max_len=2048 -artifact_prefix="$tree/$target-" "$tree/corpus/$target"
done
