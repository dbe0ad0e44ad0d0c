//! How the pipeline reports, and is stopped.

use std::fmt;
use std::ops::ControlFlow;

use anyhow::{Result, ensure};
use unpan_media::{Input, Notice};

pub trait Watcher {
    fn notice(&mut self, notice: Notice);

    /// Called many times a second with the share that is done, if the length is known. `Break` ends the work with
    /// [`Cancelled`], and leaves no output.
    fn progress(&mut self, fraction: Option<f32>) -> ControlFlow<()>;

    fn notices(&mut self, notices: Vec<Notice>) {
        notices.into_iter().for_each(|notice| self.notice(notice));
    }

    /// [`Input::read`], with its notices and its progress reported.
    fn read(&mut self, input: &mut Input, left: &mut [f32], right: &mut [f32]) -> Result<usize> {
        let frames = input.read(left, right);
        self.notices(input.take_notices());
        let fraction =
            input.expected_frames().map(|all| (input.position() as f32 / all.max(1) as f32).min(1.0));
        ensure!(self.progress(fraction).is_continue(), Cancelled);
        frames
    }
}

#[derive(Debug)]
pub struct Cancelled;

impl fmt::Display for Cancelled {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("cancelled")
    }
}

impl std::error::Error for Cancelled {}
