# shellcheck shell=bash
# Sourced by the commands in this folder: finds the checkout, Go and Python.

root=$(cd -P "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)

die() {
  echo "${0##*/}: $*" >&2
  exit 1
}

command -v go >/dev/null || die "Go is missing: install it from https://go.dev/dl"
python3 -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null ||
  die "Python 3.10 or later is missing: install it from https://www.python.org/downloads"

# Replaces this shell with the Python script of that name in this folder.
launch() {
  exec python3 -B "$root/scripts/$1" "${@:2}"
}
