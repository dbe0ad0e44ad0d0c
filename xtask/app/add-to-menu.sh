#!/bin/sh
# Installs Unpan Player for this user, with its icon and its menu entry.
set -eu
cd "$(dirname "$0")"
program=$HOME/.local/bin/unpan-player
data=${XDG_DATA_HOME:-$HOME/.local/share}

install -D unpan-player "$program"
install -D -m 644 unpan-player.png "$data/icons/hicolor/256x256/apps/unpan-player.png"
mkdir -p "$data/applications"
# A menu's path may lack ~/.local/bin, so the entry names the program in full, quoted as such files ask.
quoted=$(printf %s "$program" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
{
    grep -v '^Exec=' unpan-player.desktop
    printf 'Exec="%s" %%F\n' "$quoted"
} >"$data/applications/unpan-player.desktop"
echo "Unpan Player is in the menu."
