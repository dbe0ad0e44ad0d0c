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
    extra: bool = False


@dataclass
class Source:
    version: str
    by: str
    licence: str
    debian: str = ""
    github: str = ""
    note: str = ""
    takes: list[Take] = field(default_factory=list)

    @property
    def name(self) -> str:
        """Also its folder among the downloads."""
        return self.debian or self.github.split("/")[1]

    def names(self, downloads: Path, pattern: str) -> list[str]:
        """The path of each file that has a match."""
        if self.debian:
            paths = (
                path for path in sorted((downloads / self.name).rglob("*")) if re.search(pattern, str(path))
            )
            return [str(path) for path in paths if path.is_file() and not path.is_symlink()]
        listing = self.git(downloads, "ls-tree", "-rlz", self.version).decode()
        files = re.findall(r"blob \w+ +(\d+)\t([^\0]+)", listing)
        return [name for size, name in files if re.search(pattern, name) and int(size) < MAX_BYTES]

    def contents(self, downloads: Path, name: str) -> bytes:
        return (
            Path(name).read_bytes()
            if self.debian
            else self.git(downloads, "cat-file", "blob", f"{self.version}:{name}")
        )

    def files(self, downloads: Path, pattern: str) -> Iterator[tuple[str, bytes]]:
        return ((name, self.contents(downloads, name)) for name in self.names(downloads, pattern))

    def git(self, downloads: Path, *words: str) -> bytes:
        return subprocess.run(
            ["git", "-C", downloads / self.name, *words], capture_output=True, check=True
        ).stdout


def sources() -> dict[str, Source]:
    rows = tomllib.loads(Path(__file__).with_name("sources.toml").read_text())["source"]
    listed = (Source(**row | {"takes": [Take(**take) for take in row["takes"]]}) for row in rows)
    return {source.name: source for source in listed}
