#!/bin/sh
# Usage: set_up_arm.sh FOLDER PIP...
#
# Gathers in FOLDER what test_arm.sh needs, from Debian and PyPI. It needs no root, and changes
# neither the system's Rust nor its package lists. PIP... is the command that runs pip.
#
#   tools/    for this machine: Debian's Rust with its library for ARM, a cross g++, and qemu
#   root/     the part of an ARM system that runs Python
#   python/   DuckDB and pytest for that Python
set -eu
command -v apt-get > /dev/null || { echo "The ARM tests need Debian's apt-get." >&2; exit 1; }
rm -rf "$1/apt" "$1/tools" "$1/root" "$1/python"
mkdir -p "$1/apt/lists/partial" "$1/apt/archives/partial"
folder=$(cd "$1" && pwd)
shift

export APT_CONFIG="$folder/apt/apt.conf"
cat > "$APT_CONFIG" <<CONFIG
Dir::State::lists "$folder/apt/lists";
Dir::Cache "$folder/apt";
APT::Architectures { "$(dpkg --print-architecture)"; "arm64"; };
APT::Install-Recommends "false";
APT::Sandbox::User "$(id -un)";
CONFIG
apt-get update --quiet

# All that an empty system would need for these arguments of `apt-get install`.
with_dependencies() {
    apt-get install --simulate -o Dir::State::status=/dev/null "$@" | awk '/^Inst/ {print $2}'
}

# Usage: unpack_for_arm FOLDER PACKAGE...
unpack_for_arm() (
    mkdir -p "$1" && cd "$1" && shift
    apt-get download --quiet -o APT::Architecture=arm64 "$@"
    for package in *.deb; do dpkg -x "$package" . && rm "$package"; done
)

# A compiler finds its parts beside itself, so they are all unpacked even if the system has some.
compilers=$(with_dependencies rustc-web g++-aarch64-linux-gnu | grep -E 'rust|aarch64|cross')
# shellcheck disable=SC2086
"$(dirname "$0")/unpack_debian.sh" "$folder/tools" $compilers qemu-user-static
unpack_for_arm "$folder/tools" libstd-rust-web-dev
# shellcheck disable=SC2046
unpack_for_arm "$folder/root" $(with_dependencies -o APT::Architecture=arm64 python3 libstdc++6)

python=$(readlink "$folder/root/usr/bin/python3")
"$@" install --target "$folder/python" --only-binary :all: --python-version "${python#python}" \
    --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
    duckdb==2.0.1 fsspec==2026.9.0 pytest==9.2.0

# `-0` makes this script `sys.executable`, so that a test can start another Python.
cat > "$folder/tools/bin/python-arm" <<WRAPPER
#!/bin/sh
export PYTHONHOME="$folder/root/usr" PYTHONPATH="$folder/python"
exec "$folder/tools/usr/bin/qemu-aarch64-static" -0 "\$0" "$folder/root/usr/bin/python3" "\$@"
WRAPPER
chmod +x "$folder/tools/bin/python-arm"
