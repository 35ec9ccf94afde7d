#!/usr/bin/env bash
# Install the .deb into a minimal Debian that has no Python, use it there as an ordinary user, and remove it.
#
#   sudo packaging/proof/deb.sh dist/qse-shadow_*.deb FOLDER
#
# FOLDER keeps the base system for the next run, and gets the pictures. Needs debootstrap, xvfb and xdotool.
set -euo pipefail
[ $# = 2 ] || { sed -n '2,6s/^# \?//p' "$0"; exit 2; }
for tool in debootstrap Xvfb xdotool; do
    command -v $tool >/dev/null || { echo "This needs $tool. Run: apt-get install debootstrap xvfb xdotool"; exit 2; }
done
here=$(dirname "$(realpath "$0")") package=$(realpath "$1") folder=$(realpath -m "$2")
base=$folder/base system=$folder/system home=/home/analyst
MOST_BYTES=130000000

fail() { echo "FAILED $*"; exit 1; }

# /proc is mounted in a namespace that ends with the command, so nothing stays mounted under FOLDER.
as_root=(unshare --mount sh -c 'mount -t proc proc "$0/proc" && exec chroot "$0" "$@"' "$system"
    env -i PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive)
as_analyst=("${as_root[@]}" setpriv --reuid analyst --regid analyst --clear-groups
    env -i -C $home/work HOME=$home LANG=C.UTF-8 PATH=/usr/bin)

size=$(stat -c %s "$package")
[ "$size" -lt $MOST_BYTES ] || fail "the package is $size bytes"
echo "ok     the package is $(((size + 500000) / 1000000)) MB"

if [ ! -d "$base" ]; then
    mkdir -p "$folder"
    rm -rf "$base.partial"
    debootstrap --variant=minbase bookworm "$base.partial" >"$folder/debootstrap.log"
    mv "$base.partial" "$base"
fi
rm -rf --one-file-system "$system"
cp -a "$base" "$system"
cp "$package" "$system/tmp/qse-shadow.deb"
"${as_root[@]}" sh -c "apt-get update && apt-get install -y --no-install-recommends /tmp/qse-shadow.deb &&
    useradd --create-home analyst && install -d -o analyst -g analyst $home/work" >"$folder/install.log" 2>&1 ||
    fail "installing; see $folder/install.log"
! "${as_root[@]}" sh -c 'command -v python3' || fail "the system has a Python"
rm -rf "$system/usr/share/zoneinfo"  # as on Windows
echo "ok     installed with only its declared dependencies; no Python, no time zone database"

python3 "$here/whole_path.py" "$system$home/work" "${as_analyst[@]}" qse-shadow
cp "$system$home/work/"{overview.png,packet.pdf} "$folder"
python3 "$here/first_window.py" "$system$home/.local/share/QSE Shadow" "${as_analyst[@]}"

"${as_root[@]}" apt-get purge -y qse-shadow >>"$folder/install.log" 2>&1
[ ! -e "$system/opt/qse-shadow" ] || fail "removal left /opt/qse-shadow"
compgen -G "$system$home/work/*.qse" >/dev/null || fail "removal took the workspace"
echo "ok     removed; the workspace stays"
