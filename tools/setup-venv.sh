#!/bin/sh
# Makes a virtual environment or brings it up to date. Run from the top of the checkout.
#
#   setup-venv.sh FOLDER blender    Blender as a module, the test tools and this checkout
#   setup-venv.sh FOLDER lint       ruff, mypy and Blender's type stubs
set -eu
venv=$1
kind=$2
stamp=$venv/waves-setup

python=$(sh tools/find-python.sh)
version=$("$python" -c 'import sys; print("%d.%d" % sys.version_info[:2])')
if [ "$version" = 3.11 ]; then blender=${BLENDER:-4.5}; else blender=${BLENDER:-5}; fi

wanted="$kind $python $blender $(cat pyproject.toml tools/setup-venv.sh | cksum) $PWD"
if [ -f "$stamp" ] && [ "$(cat "$stamp")" = "$wanted" ]; then exit 0; fi

if [ ! -x "$venv/bin/python" ]; then
  "$python" -m venv "$venv"
elif [ ! -d "$venv/lib/python$version" ]; then
  echo "$venv holds another Python than $version. Delete it, or name a new one with VENV=." >&2
  exit 1
fi
rm -f "$stamp"

if [ "$kind" = lint ]; then
  echo "Installing the linters into $venv"
  "$venv/bin/python" -m pip install --quiet "ruff==0.17.*" "mypy==2.5.*" numpy fake-bpy-module-4.5
else
  echo "Installing Blender $blender into $venv (a download of several hundred MB)"
  "$venv/bin/python" -m pip install --quiet "bpy==$blender.*" --editable ".[test]"
  if ! "$venv/bin/python" -c 'import bpy'; then
    echo "bpy is installed but does not load. On Debian or Ubuntu it needs these libraries:" >&2
    echo "  apt-get install $(tr '\n' ' ' <tools/debian-packages.txt)" >&2
    exit 1
  fi
fi
printf '%s\n' "$wanted" >"$stamp"
