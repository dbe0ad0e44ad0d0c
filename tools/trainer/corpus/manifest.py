"""Reads sources.toml, and the files of the sources that it lists."""

import re
import subprocess
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

MAX_BYTES = 4 << 20
"""Larger files in the clones are left out."""


@dataclass
class Take:
    kind: str
    files: str
    clips: int
    weight: float
    check: bool = False
    tagged: bool = False


@dataclass
class Source:
    version: str
    by: str
    licence: str
    debian: str = ""
    github: str = ""
    note: str = ""
    position: str = ""
    voice: list[Take] = field(default_factory=list)

    @property
    def name(self) -> str:
        """Also its folder among the downloads."""
        return self.debian or self.github.split("/")[1]

    def files(self, downloads: Path, pattern: str) -> Iterator[tuple[str, bytes]]:
        """The path and contents of each file whose path has a match."""
        folder = downloads / self.name
        if self.debian:
            for path in sorted(folder.rglob("*")):
                if re.search(pattern, str(path)) and path.is_file() and not path.is_symlink():
                    yield str(path), path.read_bytes()
            return

        def git(*words: str) -> bytes:
            return subprocess.run(["git", "-C", folder, *words], capture_output=True, check=True).stdout

        listing = git("ls-tree", "-rlz", self.version).decode()
        for blob, size, name in re.findall(r"blob (\w+) +(\d+)\t([^\0]+)", listing):
            if re.search(pattern, name) and int(size) < MAX_BYTES:
                yield name, git("cat-file", "blob", blob)


def sources() -> dict[str, Source]:
    rows = tomllib.loads(Path(__file__).with_name("sources.toml").read_text())["source"]
    listed = (Source(**row | {"voice": [Take(**take) for take in row.get("voice", [])]}) for row in rows)
    return {source.name: source for source in listed}
