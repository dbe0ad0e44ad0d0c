//! Tells which input an output was made of. It lies where programs look for nothing, and is no tag.

use std::fs::File;
use std::io;
use std::path::Path;

use crate::input::container::{self, Span};

const MARK: &[u8; 8] = b"UNPANSRC";
const SAMPLES: u64 = 16;
const SAMPLE_BYTES: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fingerprint([u8; 8]);

impl Fingerprint {
    /// From a file's length and some of its bytes. Its name, its ID3 and APE tags and FLAC's own do not count.
    pub fn of_input(path: &Path) -> Option<Self> {
        let read = || -> io::Result<_> {
            let file = container::without_end_tags(&open(path)?)?;
            let audio = file
                .part(container::flac_blocks(&file)?.last().map_or(0, |(_, block)| block.end)..file.len());
            let mut bytes = audio.len().to_le_bytes().to_vec();
            for index in 0..SAMPLES {
                bytes.extend(audio.read_at(audio.len() / SAMPLES * index, SAMPLE_BYTES)?);
            }
            Ok(bytes)
        };
        // FNV-1a, which unlike the standard library's hash never changes.
        let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        Some(Self(read().ok()?.into_iter().fold(0xcbf2_9ce4_8422_2325, mix).to_le_bytes()))
    }

    /// WAV and MP3 have it near their start, FLAC in a block of its own, and videos at their end.
    pub fn in_output(path: &Path) -> Option<Self> {
        let file = open(path).ok()?;
        let blocks = container::flac_blocks(&file).ok()?.into_iter().map(|(_, block)| block.start);
        [0, file.len().saturating_sub(16)].into_iter().chain(blocks).find_map(|place| {
            let bytes = file.read_at(place, 256).ok()?;
            bytes.windows(16).find_map(|bytes| bytes.strip_prefix(MARK)?.try_into().ok()).map(Self)
        })
    }

    pub(crate) fn bytes(self) -> Vec<u8> {
        [*MARK, self.0].concat()
    }
}

fn open(path: &Path) -> io::Result<Span> {
    // Opening a named pipe would wait for its other end.
    if !path.is_file() {
        return Err(io::ErrorKind::InvalidInput.into());
    }
    container::without_start_tags(&Span::new(File::open(path)?)?)
}
