#!/bin/sh
# Installs the libraries that gmsh and off-screen rendering load on Linux, and any Debian packages
# given as arguments. Where it may not install, it prints the command and lets make go on.
set -eu
[ "$(uname -s)" = Linux ] || exit 0
[ "$(uname -m)" = x86_64 ] ||
    echo "pip has no gmsh for Linux on $(uname -m). To mesh parts, install gmsh 4.13 or newer" \
        "with its Python module from your distribution or from source." >&2

if ! command -v dpkg-query >/dev/null; then
    PATH=$PATH:/sbin ldconfig -p 2>/dev/null | grep -q libGLU.so.1 ||
        echo "gmsh needs system libraries. On Fedora or RHEL run:" \
            "sudo dnf install mesa-libGLU mesa-libEGL mesa-dri-drivers libXcursor libXft libXinerama libgomp" >&2
    exit 0
fi

missing=
for package in libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libxrender1 libgomp1 \
    libegl1 libgl1-mesa-dri "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

install="apt-get install -y -qq --no-install-recommends$missing"
if [ "$(id -u)" = 0 ]; then
    as_root=
elif sudo -n true 2>/dev/null; then
    as_root="sudo -n"
else
    echo "System libraries are missing. Run: sudo apt-get install$missing" >&2
    exit 0
fi
echo "Installing$missing"
$as_root apt-get update -qq || true
$as_root env DEBIAN_FRONTEND=noninteractive $install >/dev/null ||
    echo "That failed. Run: sudo apt-get install$missing" >&2
