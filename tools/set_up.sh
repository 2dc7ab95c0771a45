#!/bin/sh
# Installs those of the given Debian packages that are missing, and says which.
set -eu

if ! command -v dpkg-query >/dev/null; then
    echo "This is no Debian or Ubuntu system, so nothing is installed. The README lists the packages that are needed."
    exit 0
fi
missing=
for package in "$@"; do
    dpkg-query --show --showformat '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing:$missing"
sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
$sudo apt-get update -qq
# shellcheck disable=SC2086
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
