#!/bin/sh
# Gives this user a menu entry, the .wla file type and the commands wla and wla-gui, for the bundle where it lies.
# With --remove, takes them away again. Nothing is written to the bundle.
set -eu
bundle=$(dirname "$(readlink -f "$0")")
data=${XDG_DATA_HOME:-$HOME/.local/share}
bin=$HOME/.local/bin
entry=$data/applications/river-wla.desktop
type=$data/mime/packages/river-wla.xml
svg=$data/icons/hicolor/scalable/apps/river-wla.svg
png=$data/icons/hicolor/256x256/apps/river-wla.png

case ${1:-} in
--remove)
    rm -f "$entry" "$type" "$svg" "$png"
    for name in wla wla-gui; do
        if [ "$(readlink "$bin/$name")" = "$bundle/$name" ]; then rm "$bin/$name"; fi
    done
    said="River WLA is out of the menu. Delete $bundle to remove the program itself."
    ;;
"")
    for file in "$type" "$svg" "$png" "$entry"; do
        install -D -m 644 "$bundle/$(basename "$file")" "$file"
    done
    # In a desktop entry, a quoted argument escapes " ` $ \ once, the file escapes \ again, and % is doubled.
    quoted=$(printf '%s' "$bundle/wla-gui" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
    { grep -v '^Exec=' "$bundle/river-wla.desktop"; printf 'Exec="%s" %%f\n' "$quoted"; } >"$entry"
    mkdir -p "$bin"
    for name in wla wla-gui; do
        if [ -e "$bin/$name" ] && [ ! -L "$bin/$name" ]; then
            echo "$bin/$name is another program's, and stays as it is." >&2
        else
            ln -sfn "$bundle/$name" "$bin/$name"
        fi
    done
    said="River WLA is in the menu, and opens .wla files. Its commands are in $bin."
    ;;
*)
    echo "Usage: $0 [--remove]" >&2
    exit 2
    ;;
esac
update-mime-database "$data/mime" 2>/dev/null || true
update-desktop-database "$data/applications" 2>/dev/null || true
echo "$said"
