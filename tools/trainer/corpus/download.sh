#!/bin/sh
# Downloads and unpacks the recordings that prepare.py reads, into the given folder. Installs nothing.
set -eu
mkdir -p "${1:?usage: download.sh FOLDER}"
cd "$1"

for package in \
    asterisk-core-sounds-en-g722 asterisk-core-sounds-fr-g722 asterisk-core-sounds-it-g722 \
    asterisk-core-sounds-ru-g722 fillets-ng-data-cs fillets-ng-data-nl klettres-data \
    fluid-soundfont-gm musescore-general-soundfont openttd-openmsx planetblupi-music-midi \
    fretsonfire-songs-sectoid sonic-pi-samples colobot-common-sounds drascula-music nexuiz-music \
    planetblupi-music-ogg warzone2100-music wesnoth-1.16-music xmoto-data
do
    if [ ! -d "$package" ]; then
        apt-get download "$package"
        dpkg-deb --extract "$package"_*.deb "$package"
        rm "$package"_*.deb
    fi
done

# Only sound files are read from these, at the commits that prepare.py names.
for repository in justln1113/TEST ichbinsoftware/everythingisremixed MTG/sms-tools-materials; do
    [ -d "${repository#*/}" ] || git clone --bare "https://github.com/$repository" "${repository#*/}"
done
