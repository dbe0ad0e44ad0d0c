"""Builds the trainer's corpus: OUT/{train,check}/KIND/WEIGHT_NAME/*.wav.

SOURCES is the folder that download.py fills. Clips keep their files' sample rates.
"""

import argparse
import io
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path

import numpy as np
import soundfile

import band
import drums
import midi
import pitched
from clips import RATE, SECONDS, Audio, Sample, decode, mono, trimmed
from manifest import Source, Take, sources

VOICES = ("singing", "speech")
SAMPLERS: dict[str, Callable[[Source, Take, Path], Iterator[Sample]]] = {
    **dict.fromkeys(pitched.PROGRAMS, pitched.sampled),
    "soundfont-notes": pitched.from_soundfont,
    "hits": drums.sampled,
    "microphones": drums.mixed,
    "soundfont-hits": drums.from_soundfont,
}
Clip = tuple[Audio, int]
"""Samples, and their rate."""


def opened(name: str, contents: bytes) -> soundfile.SoundFile:
    """Seeking in a file spares decoding all of it. What libsndfile cannot read goes through ffmpeg."""
    if name.endswith((".m4a", ".g722")):
        with tempfile.NamedTemporaryFile(suffix=Path(name).suffix, buffering=0) as file:
            file.write(contents)
            decoded = io.BytesIO()
            soundfile.write(decoded, decode(Path(file.name)), RATE, "FLOAT", format="WAV")
            contents = decoded.getvalue()
    return soundfile.SoundFile(io.BytesIO(contents))


def powers(audio: Audio, rate: int) -> Audio:
    """Of each twentieth of a second."""
    step = rate // 20
    return np.asarray(np.mean(audio[: len(audio) // step * step].reshape(-1, step * audio.shape[1]) ** 2, 1))


def is_alone(clip: Clip) -> bool:
    """Whether a voice's pauses are quiet: hiss, a drone or an organ would be learned as voice."""
    power = powers(*clip)
    return bool(np.percentile(power, 3) < 0.003 * power.mean())


def is_sung(audio: Audio, rate: int) -> bool:
    """Whether most of its energy has a pitch. Some recordings hold only rustling."""
    size = 1 << round(np.log2(rate / 20))
    frames = audio[: len(audio) // size * size, 0].reshape(-1, size)
    matches = np.fft.irfft(np.abs(np.fft.rfft(frames, 2 * size)) ** 2)
    pitched = matches[:, rate // 900 : rate // 80].max(1) > 0.5 * matches[:, 0]
    return bool(matches[pitched, 0].sum() > 0.6 * matches[:, 0].sum())


def excerpts(file: soundfile.SoundFile, take: Take) -> Iterator[Clip]:
    rate, length = file.samplerate, SECONDS * file.samplerate
    is_stem = take.kind not in ("bed", *VOICES)
    if is_stem or file.frames < 2 * length:
        audio = file.read(always_2d=True)
        if is_stem and len(audio) > 2 * length:
            # A stem rests for much of its song.
            seconds = audio[: len(audio) // rate * rate].reshape(-1, rate, audio.shape[1])
            power = np.mean(seconds**2, axis=(1, 2))
            audio = seconds[power > 0.01 * power.max()].reshape(-1, audio.shape[1])
        count = np.clip(len(audio) // length, 1, take.clips)
        # A jingle is no bed.
        if take.kind != "bed" or len(audio) > length:
            for start in np.linspace(0, max(len(audio) - length, 0), count).astype(int):
                yield audio[start : start + length], rate
        return
    count = min(take.clips, file.frames // length - 1)
    for start in np.linspace(0, file.frames - length, count + 2)[1:-1].astype(int):
        file.seek(start)
        clip = file.read(length, always_2d=True), rate
        if len(clip[0]) == length and (take.kind == "bed" or is_alone(clip)):
            yield clip


def joined(files: Iterator[tuple[str, bytes]]) -> Iterator[Clip]:
    """Short utterances of one folder, end to end."""
    read = ((Path(name).parent, soundfile.read(io.BytesIO(data), always_2d=True)) for name, data in files)
    for (_, rate), utterances in groupby(read, lambda utterance: (utterance[0], utterance[1][1])):
        parts = [mono(trimmed(audio)) / np.abs(audio).max() for _, (audio, _) in utterances if np.any(audio)]
        audio, length = np.concatenate([np.zeros((0, 1)), *parts]), SECONDS * rate
        for start in range(0, len(audio) - length // 2, length):
            yield audio[start : start + length], rate


def recorded(source: Source, take: Take, downloads: Path) -> Iterator[tuple[str, Clip]]:
    files = source.files(downloads, take.files)
    if take.clips == 0:
        yield from ((take.kind, clip) for clip in joined(files))
        return
    for name, contents in files:
        if take.tagged and not (b"TPE1" in contents[:65536] or re.match(rb"TAG.{30}\w", contents[-128:])):
            continue
        try:
            with opened(name, contents) as file:
                yield from ((take.kind, clip) for clip in excerpts(file, take))
        except soundfile.LibsndfileError as error:
            print(f"left out {name}: {error}")


def played(source: Source, take: Take, downloads: Path) -> Iterator[tuple[str, Clip]]:
    """Made-up band parts, and parts of MIDI files, on a soundfont."""
    rng = np.random.default_rng(list(source.name.encode()))
    scores = [s for s in sources().values() if any(other.kind == "notes" for other in s.takes)]
    paths = [path for score in scores for path in score.names(downloads, score.takes[0].files)]
    written = [part for path in paths for part in midi.parts(Path(path))] if take.kind != "kit" else []
    for font in source.names(downloads, take.files):
        kinds = rng.choice(["instrument", "bass", "drums"], take.clips, p=[0.8, 0.1, 0.1])
        parts = [band.part("drums" if take.kind == "kit" else str(kind), rng) for kind in kinds]
        if take.kind == "kit":
            # These soundfonts hold their kit as an ordinary instrument.
            parts = [midi.Part("kit", part.notes, [0]) for part in parts]
        else:
            parts[::4] = [written[index] for index in rng.integers(len(written), size=len(parts[::4]))]
        for part, audio in zip(parts, midi.play(parts, Path(font), rng), strict=False):
            yield part.kind.replace("kit", "drums"), (audio, RATE)


def write(clips: Iterator[tuple[str, Clip]], out: Path, group: str) -> int:
    count = 0
    for kind, (audio, rate) in clips:
        audio = mono(audio) if kind in VOICES else audio
        if (peak := np.abs(audio).max(initial=0)) > 1e-3 and (kind != "singing" or is_sung(audio, rate)):
            (folder := out / kind / group).mkdir(parents=True, exist_ok=True)
            soundfile.write(folder / f"{count:04}.wav", 0.99 * audio / peak, rate, "PCM_16")
            count += 1
    return count


def write_samples(samples: Iterator[Sample], out: Path, group: str) -> int:
    count = 0
    for kind, bank, name, audio in samples:
        if len(audio) > RATE // 50:
            (folder := out / kind / f"{group}-{bank}").mkdir(parents=True, exist_ok=True)
            soundfile.write(folder / f"{name}.wav", 0.99 * audio / np.abs(audio).max(), RATE, "PCM_16")
            count += 1
    return count


def write_grooves(grooves: Iterator[tuple[int, str]], folder: Path) -> int:
    folder.mkdir(parents=True)
    return len(
        [(folder / f"{tempo}_{index}.txt").write_text(text) for index, (tempo, text) in enumerate(grooves)]
    )


def is_smooth(path: Path) -> bool:
    """Whether no drum strikes: over 1.5 kHz, no frame leaps up in most bins."""
    audio, rate = soundfile.read(path, always_2d=True, dtype="float32")
    frames = audio[: len(audio) // 512 * 512].mean(1).reshape(-1, 512) * np.hanning(512)
    sizes = np.abs(np.fft.rfft(frames))[:, 1500 * 512 // rate : 10_000 * 512 // rate] + 1e-3
    return bool(np.percentile(np.log(sizes[2:] / sizes[:-2]).mean(1), 99.5) < 0.4)


def link_textures(out: Path) -> None:
    """Beds with no drums. Without their lows, they stand for all that is neither drums nor bass."""
    shutil.rmtree(folder := out / "texture" / "1_beds", ignore_errors=True)
    folder.mkdir(parents=True)
    for index, path in enumerate(filter(is_smooth, sorted(out.glob("bed/*/*.wav")))):
        (folder / f"{index:04}.wav").hardlink_to(path)


def prepare(source: Source, take: Take, downloads: Path, out: Path, group: str) -> int:
    for old in [*out.glob(f"*/{group}"), *out.glob(f"*/{group}-*")]:
        shutil.rmtree(old)
    if take.kind in SAMPLERS:
        return write_samples(SAMPLERS[take.kind](source, take, downloads), out, group)
    if take.kind == "groove":
        return write_grooves(drums.grooves(source, take, downloads), out / take.kind / group)
    return write(
        (played if take.kind in ("soundfont", "kit") else recorded)(source, take, downloads), out, group
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sources", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--only", default="", help="a pattern for the sources' names")
    parser.add_argument(
        "--extra", action="store_true", help="add the takes that are marked so, and no others"
    )
    arguments = parser.parse_args()
    for name, source in sources().items():
        for index, take in enumerate(source.takes):
            if take.kind != "notes" and take.extra == arguments.extra and re.search(arguments.only, name):
                out = arguments.out / ("check" if take.check else "train")
                count = prepare(source, take, arguments.sources, out, f"{take.weight}_{name}-{index}")
                print(f"{count:5} clips of {take.kind} from {name}", flush=True)
                if count == 0:
                    raise SystemExit(f"{name} has nothing that matches {take.files}")
    if arguments.extra and not arguments.only:
        for part in ("train", "check"):
            link_textures(arguments.out / part)


if __name__ == "__main__":
    main()
