#!/usr/bin/env bash
# Install the last commit from a wheel and from a git URL, and use each install away from the checkout.
#
#   packaging/proof/wheel.sh
set -euo pipefail
here=$(dirname "$(realpath "$0")")
checkout=$(dirname "$(dirname "$here")")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
export QSE_SHADOW_HOME=$folder/home QT_QPA_PLATFORM=offscreen

prove() {
    echo "From $1"
    venv/bin/pip install --quiet --constraint "$checkout/packaging/constraints.txt" "$2"
    bundled=$(venv/bin/python -c 'from qse_shadow.bundled import DOCS; print(DOCS.parent)')
    [[ $bundled == "$folder"/venv/* ]] || { echo "FAILED the resources are read from $bundled"; exit 1; }
    for name in docs resources; do diff -rq "clone/$name" "$bundled/$name"; done
    echo "ok     the manual and the resources are installed"
    python3 "$here/whole_path.py" "$(mktemp -d -p "$folder")" "$folder/venv/bin/qse-shadow"
    venv/bin/pip uninstall --quiet --yes qse-shadow
}

git clone --quiet "$checkout" clone
python3 -m venv venv
venv/bin/pip wheel --quiet --no-deps --wheel-dir wheels ./clone
prove "the wheel" wheels/*.whl
prove "a git URL" "git+file://$folder/clone"
