#!/bin/sh
# Prints the path of a Python that the bpy wheel installs into, or says why there is none.
# PYTHON, if set, is the only one tried. BLENDER, if set, is the version that it must fit.
set -eu

case ${BLENDER:-} in
  "") versions="3.11 3.13" ;;
  4.[2-5] | 5.0) versions=3.11 ;;
  5 | 5.[1-9]) versions=3.13 ;;
  *) echo "BLENDER=$BLENDER is not supported. Use 4.2 to 5.3, or 5 for the newest." >&2; exit 1 ;;
esac

candidates() {
  if [ -n "${PYTHON:-}" ]; then
    printf '%s\n' "$PYTHON"
    return
  fi
  printf '%s\n' "python$1" python3 python
  # pyenv's shims refuse to run a version that is installed but not active.
  printf '%s\n' "${PYENV_ROOT:-${HOME:-}/.pyenv}/versions/$1"*/bin/python
}

# Debian's Python lacks ensurepip, and so cannot make an environment, until python3-venv is there.
probe='
import ensurepip, sys, sysconfig, venv
assert "%d.%d" % sys.version_info[:2] == sys.argv[1] and sys.maxsize > 2**32
assert sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
print(sys.executable)'

for version in $versions; do
  found=$(candidates "$version" | while IFS= read -r python; do
    if "$python" -c "$probe" "$version" </dev/null 2>/dev/null; then break; fi
  done)
  if [ -n "$found" ]; then
    printf '%s\n' "$found"
    exit 0
  fi
done

case $versions in
  *" "*) needed="Python 3.11 (Blender 4.5) or 3.13 (Blender 5)" ;;
  *) needed="Python $versions for Blender $BLENDER" ;;
esac
{
  echo "No Python fit for the bpy wheel: it needs 64-bit $needed, with the venv module."
  if [ -n "${PYTHON:-}" ]; then
    echo "PYTHON=$PYTHON is not one. Name another, or unset PYTHON to search for one."
  else
    echo "There is none on PATH or among pyenv's versions."
    echo "Install one, or name it: make PYTHON=/path/to/python${versions%% *}"
  fi
} >&2
exit 1
