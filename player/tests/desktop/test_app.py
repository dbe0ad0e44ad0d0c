"""The real app in a window, recorded through a real PulseAudio."""

import json
import signal
import subprocess
import time

import numpy as np

import listening
from computer import PLAYER
from desktop import until
from dropping import drop
from signals import RATE, click_db, has_tones, level_db, noise, place_in, speech, tones, write

# In a window of the default size.
TIMELINE = (160, 1156, 655)  # Left, right, height.
PLAY, KEY_UP, SPEED_DOWN = (84, 644), (697, 233), (812, 233)
REMOVE_VOCAL, COMPUTERS_SOUND, OUTPUT, SECOND_OUTPUT = (380, 233), (1000, 24), (868, 24), (880, 135)
ADD_SONGS = (75, 569)
STAGE, CORNER = (280, 56, 880, 140), (740, 56, 430, 60)


def plays_within(speakers, song, start, end):
    def place(heard):
        second = place_in(song, heard)
        return second if second and start <= second <= end else None

    return speakers.until(f"the song between {start} and {end} s", place, 0.1)


def on_timeline(share):
    left, right, y = TIMELINE
    return left + share * (right - left), y


def remembered(computer, field):
    file = computer.home / ".config/unpan/player.json"
    return file.exists() and [song[field] for song in json.loads(file.read_text())["songs"]]


def shows_a_warning(app):
    def is_outlined():
        red, green, blue = app.pixels(*CORNER).transpose(2, 0, 1)
        return ((red > 1.8 * green) & (red > 1.8 * blue) & (red > 100)).sum() > 300

    until("a warning in the window", is_outlined)


def test_it_plays_seeks_pauses_and_loops_bit_for_bit(computer):
    speakers, song = computer.with_speakers(), noise(200)
    app = computer.app(write(computer.home / "noise.wav", song))
    plays_within(speakers, song, 0, 60)
    app.click(*on_timeline(0.5))
    plays_within(speakers, song, 99, 115)

    app.click(*PLAY)
    speakers.until("a pause", lambda heard: not heard.any())
    app.press("Home", "Right", "Right", "Right", "Left", "a", "space")
    plays_within(speakers, song, 10.5, 30)
    app.press("b")

    def goes_round(heard):
        places = [place_in(song[10 * RATE : 40 * RATE], piece) for piece in np.split(heard, 100)]
        found = [place for place in places if place]
        is_whole = min(level_db(piece) for piece in np.split(heard, 900)) > -22
        return is_whole and len(found) > 85 and min(np.diff(found)) < 0 and min(found) < 0.1

    speakers.until("the loop to go round with no gap", goes_round, 3)


def test_key_and_speed_change_as_it_plays_and_a_seek_does_not_click(computer):
    speakers = computer.with_speakers()
    # By position, a tone on one side stays whole whatever the networks make of it.
    app = computer.app(write(computer.home / "tones.wav", tones(200, 220, 330)), "--set", "target=position")
    speakers.until("the song", lambda heard: has_tones(heard, 220, 330))
    app.click(*KEY_UP)
    speakers.until(
        "a semitone more", lambda heard: has_tones(heard, 220 * 2 ** (1 / 12), 330 * 2 ** (1 / 12))
    )
    app.click(*SPEED_DOWN)
    until("a lower speed", lambda: remembered(computer, "speed_percent") == [95])
    app.press("Up", "Up")
    speakers.until("a higher key", lambda heard: has_tones(heard, 220 * 2**0.25, 330 * 2**0.25))

    def seeks_cleanly():
        start = speakers.frames()
        app.press("Right")
        until("the seek", lambda: not speakers.since(start)[: -RATE // 2].any(1).all())
        return click_db(speakers.since(start)) < -70

    until("a seek with no click", seeks_cleanly)


def test_remove_vocal_and_the_key_outlast_a_crash(computer):
    speakers, voice = computer.with_speakers(), speech(200)
    app = computer.app(write(computer.home / "voice.wav", voice))
    speakers.until("the singer", lambda heard: level_db(heard) > level_db(voice) - 3, 1)

    def is_removed(heard):
        return heard.any(1).mean() > 0.5 and level_db(heard) < level_db(voice) - 10

    app.click(*REMOVE_VOCAL)
    app.press("Down")
    speakers.until("the singer to go", is_removed, 2)
    until("the file", lambda: remembered(computer, "semitones") == [-1])
    app.end(signal.SIGKILL)

    computer.app().press("space")
    speakers.until("the song with no singer", is_removed, 2)


def test_songs_come_by_a_drop_and_a_dialog_and_an_unreadable_one_is_passed(computer):
    speakers, album = computer.with_speakers(), computer.home / "an album"
    album.mkdir()
    (album / "1.mp3").write_text("no music")
    write(album / "2 Песня.wav", tones(200, 300, 400))
    dialog = computer.home / "zenity"
    dialog.write_text(f"#!/bin/sh\necho {write(computer.home / 'chosen.wav', tones(200, 500, 600))}\n")
    dialog.chmod(0o755)

    app = computer.app()
    drop(computer.screen, app.window, [album])
    app.says("Cannot play “1.mp3”")
    shows_a_warning(app)
    speakers.until("the dropped song", lambda heard: has_tones(heard, 300, 400))
    computer.screen.window("2 Песня – Unpan Player")
    app.click(*ADD_SONGS)
    until("the queue", lambda: "chosen" in (computer.home / ".config/unpan/player.json").read_text())
    app.press("Page_Down")
    speakers.until("the chosen song", lambda heard: has_tones(heard, 500, 600))


def test_lyrics_in_every_script_draw_and_follow_the_song(computer):
    computer.with_speakers()
    # Each pair differs in one letter. A letter with no glyph would draw like the other.
    lines = ["Row Æ", "Row Ø", "Берёза", "Берёзы", "茉莉花", "茉莉华", "さくら", "さくろ", "아리랑", "아리송"]
    lyrics = "".join(f"[{minute:02}:00.00]{line}\n" for minute, line in enumerate(lines))
    (computer.home / "song.lrc").write_text(lyrics)
    app = computer.app(write(computer.home / "song.wav", noise(1), 600), "--speed", 50)
    app.press("space")
    seen = []

    def lit():
        red, _, blue = app.pixels(*STAGE).transpose(2, 0, 1)
        return (red - blue > 150)[50:90]

    def new_line_at_rest():
        now = lit()
        if now.sum() > 100 and all((now != other).sum() > 15 for other in seen):
            # While it rolls, it lies off the middle.
            rows = np.flatnonzero(now.any(1))
            return abs(rows[0] + rows[-1] - 40) < 9 and (lit() == now).all()

    for minute in range(len(lines)):
        app.click(*on_timeline((minute + 0.5) / len(lines)))
        until(f"line {minute}", new_line_at_rest)
        time.sleep(0.4)
        seen.append(lit())


def test_export_writes_the_song_in_its_new_key(computer):
    computer.with_speakers()
    song = write(computer.home / "song.wav", tones(3, 220, 330))
    app = computer.app(song, "--transpose", "-12", "--speed", "50", "--set", "target=position")
    app.press("ctrl+e")
    until("the panel", lambda: app.pixels(0, 0, 320, 48).max() < 200)
    app.press("Return")
    app.says("Exported")
    decode = ["ffmpeg", "-v", "error", "-i", computer.home / "song (Unpan).mp3", "-f", "f32le", "-"]
    written = np.frombuffer(subprocess.check_output(decode), "<f4").reshape(-1, 2)
    assert abs(len(written) / RATE - 6) < 0.012 and has_tones(written[RATE : 2 * RATE], 110, 165)


def test_it_goes_on_as_devices_and_the_server_come_and_go(computer):
    app = computer.app(write(computer.home / "tones.wav", tones(200, 300, 400)))
    app.says("There is no sound output")
    shows_a_warning(app)

    server = computer.start_pulseaudio()
    computer.plug_in("speakers")
    speakers = computer.record("speakers")
    speakers.until("the song", lambda heard: has_tones(heard, 300, 400))

    module = computer.plug_in("headphones", 48000)
    computer.pactl("set-default-sink", "speakers")
    headphones = computer.record("headphones")

    def is_chosen():
        app.click(*OUTPUT)
        headphones.next(0.5)
        app.click(*SECOND_OUTPUT)
        return headphones.next(1).any()

    until("the choice", is_chosen)
    headphones.until("the song at another rate", lambda heard: has_tones(heard, 300, 400))
    speakers.until("silence", lambda heard: not heard.any())

    computer.pactl("unload-module", module)
    app.says("“Headphones” went away. Playing on “Speakers”.")
    speakers.until("the song", lambda heard: has_tones(heard, 300, 400))

    server.terminate()
    server.wait()
    app.says("“Speakers” went away.")
    computer.with_speakers().until("the song", lambda heard: has_tones(heard, 300, 400))


def test_without_a_sound_server_it_plays_through_alsa(computer):
    speakers, song = computer.with_speakers(), tones(200, 300, 400)
    server = computer.environment["PULSE_SERVER"]
    (computer.home / "alsa.conf").write_text(f'pcm.default {{ type pulse server "{server}" }}')
    computer.app(write(computer.home / "tones.wav", song), PULSE_SERVER=f"unix:{computer.home}/none")
    speakers.until("the song", lambda heard: has_tones(heard, 300, 400))
    assert "ALSA" in computer.pactl("list", "sink-inputs")


def test_the_computers_sound(computer):
    listening.takes_the_singer_out_and_puts_the_output_back(computer, computer.with_speakers())


def test_the_next_start_cleans_up_after_a_crash(computer):
    computer.with_speakers()
    listening.cleans_up_after_a_crash(computer)


def test_the_switch_and_closing_the_window_put_the_output_back(computer):
    computer.with_speakers()
    app = computer.app()
    for end in (lambda: app.click(*COMPUTERS_SOUND), lambda: app.press("alt+F4")):
        app.click(*COMPUTERS_SOUND)
        until("the app's output", lambda: computer.pactl("get-default-sink") == "unpan_player")
        end()
        until("the old output", lambda: listening.is_restored(computer))
    assert app.process.wait(60) == 0


def test_the_users_choice_of_another_default_output_stands(computer):
    computer.with_speakers()
    computer.plug_in("headphones")
    app = computer.app("--system")
    until("the app's output", lambda: computer.pactl("get-default-sink") == "unpan_player")
    assert app.window
    computer.pactl("set-default-sink", "headphones")
    app.says("The computer's sound has stopped")
    assert (computer.outputs(), computer.pactl("get-default-sink")) == (
        ["speakers", "headphones"],
        "headphones",
    )


def test_a_two_hour_file_takes_under_300_mb(computer):
    speakers, song = computer.with_speakers(), noise(150)
    app = computer.app(write(computer.home / "long.wav", song, 7200))
    plays_within(speakers, song, 0, 150)
    app.click(*on_timeline(0.99))
    speakers.until("the silent end", lambda heard: not heard.any())
    app.press("Home")
    plays_within(speakers, song, 0, 150)
    assert app.peak_megabytes() < 300


def test_a_wrong_option_is_named_before_any_window_opens(computer):
    wrong = {"--transpose=13": "-12 to 12", "--set=center=1": "center", "--preset=karaok": "karaoke"}
    for option, says in wrong.items():
        result = subprocess.run(
            [PLAYER, option], env=computer.environment, capture_output=True, text=True, check=False
        )
        assert result.returncode and says in result.stderr
