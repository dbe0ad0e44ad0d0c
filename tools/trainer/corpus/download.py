"""Downloads and unpacks every source of sources.toml into a folder. Installs nothing."""

import argparse
import subprocess
import tempfile
from pathlib import Path

from manifest import Source, sources


def download(source: Source, folder: Path) -> None:
    # An interrupted download must not look like a finished one.
    with tempfile.TemporaryDirectory(dir=folder.parent) as stage:
        if source.debian:
            subprocess.run(
                ["apt-get", "download", f"{source.debian}={source.version}"], cwd=stage, check=True
            )
            command = ["dpkg-deb", "--extract", str(next(Path(stage).glob("*.deb"))), "source"]
        else:
            command = ["git", "clone", "--bare", f"https://github.com/{source.github}", "source"]
        subprocess.run(command, cwd=stage, check=True)
        Path(stage, "source").rename(folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("downloads", type=Path)
    downloads = parser.parse_args().downloads
    downloads.mkdir(parents=True, exist_ok=True)
    for name, source in sources().items():
        if not (downloads / name).exists():
            download(source, downloads / name)


if __name__ == "__main__":
    main()
