#!/bin/sh
# Fuzzes one target for a million inputs, or until the time is up. Usage: fuzz/run.sh TARGET [SECONDS]
set -eu
cd "$(dirname "$0")/.."
python3 fuzz/seeds.py "$1" "fuzz/corpus/$1"
# Our parsers have no unsafe code, so the address sanitizer, which needs a nightly compiler, would find nothing more.
# Entropic scheduling costs more than a small input does.
exec cargo fuzz run --sanitizer none "$1" -- -dict="fuzz/corpus/$1.dict" -runs=1000000 -max_total_time="${2:-1200}" \
    -entropic=0 -max_len=6000 -timeout=25 -rss_limit_mb=2048
