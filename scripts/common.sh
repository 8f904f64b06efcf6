# shellcheck shell=bash
# What the scripts share. They keep standard output for results, and work from any folder.

set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cores=$(getconf _NPROCESSORS_ONLN)
if command -v nproc >/dev/null; then cores=$(nproc); fi # It knows a cluster job's share.

# configure FOLDER [CMAKE_OPTION...] prints nothing unless it fails.
configure() {
  local folder=$1 output generator=()
  shift
  if [[ ! -f $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then
    generator=(-G Ninja)
  fi
  if ! output=$(cmake -S "$root" -B "$folder" "${generator[@]}" "$@" 2>&1); then
    printf '%s\n\nscripts/setup --list names what the build needs.\n' "$output" >&2
    exit 3
  fi
}

# build FOLDER [TARGET...] goes on past a file that fails, to show every error.
build() {
  local folder=$1 keep_going=(-k)
  shift
  if [[ -f $folder/build.ninja ]]; then keep_going+=(0); fi
  cmake --build "$folder" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$cores}" \
    --target "${@:-all}" -- "${keep_going[@]}" >&2 </dev/null || exit 3
}

# run_tests FOLDER [CTEST_OPTION...]
run_tests() {
  ctest --test-dir "$1" --parallel "$cores" --output-on-failure --no-tests=error "${@:2}"
}
