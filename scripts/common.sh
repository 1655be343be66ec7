# shellcheck shell=bash
# Sourced by the commands in this folder: finds the checkout, Go and Python.

root=$(cd -P "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)

die() {
  echo "${0##*/}: $*" >&2
  exit 1
}

command -v go >/dev/null || die "Go is missing: install it from https://go.dev/dl, or on macOS with: brew install go"

# The python3 of macOS is too old, and a newer one may have only its full name.
for python in python3 python3.14 python3.13 python3.12 python3.11 python3.10 ""; do
  "$python" -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null && break
done
[ -n "$python" ] ||
  die "Python 3.10 or later is missing: install it from https://www.python.org/downloads, or on macOS with: brew install python"

# In CI, installs Debian's packages for a test that needs more than a user does.
ci_install() {
  [ "${CI:-}" = true ] || return 0
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

# Replaces this shell with the Python script of that name in this folder.
launch() {
  exec "$python" -B "$root/scripts/$1" "${@:2}"
}
