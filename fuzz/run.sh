#!/bin/sh
# Fuzzes one parser, starting from the samples. Usage: fuzz/run.sh TARGET [SECONDS]
set -eu
cd "$(dirname "$0")/.."
seeds=fuzz/corpus/$1
mkdir -p "$seeds"
case $1 in
    step) formats=ifc && cp samples/*.ifc "$seeds" ;;
    landxml) formats=landxml && cp samples/*.xml "$seeds" ;;
    gml) formats="gml infragml inspire" ;;
    mappings) formats= && cp samples/*.toml mappings/tables/osm.toml "$seeds" ;;
    dem)
        formats=
        printf 'ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 9\nnodata_value 0\n1 2 0\n4 9 6\n' > "$seeds/grid.asc"
        printf '0 0 1\n9 0 2\n0 9 3\n4 4 8\n' > "$seeds/points.xyz"
        ;;
    csv)
        formats=csv
        # Small tables without a CRS run a hundred times as fast.
        "${CHAINAGE:-chainage}" sample samples/railway.xml --every 900 > "$seeds/points.csv"
        printf 'Masts;;\nname;station;offset;WKT\n"M 1";12+500,5;-3,25;LINESTRING (1 2,3 4)\n' > "$seeds/masts.csv"
        ;;
    *) formats=$1 ;;
esac
for format in $formats; do
    for sample in railway.xml crbim.ifc tunnel.ifc; do
        "${CHAINAGE:-chainage}" convert "samples/$sample" -o - --to "$format" --target-crs native --tolerance 5 \
            --quiet > "$seeds/$sample.$format"
    done
done
# Our parsers have no unsafe code, so the address sanitizer, which needs a nightly compiler, would find nothing more.
exec cargo fuzz run --sanitizer none "$1" -- -max_total_time="${2:-600}" -timeout=25 -rss_limit_mb=4096
