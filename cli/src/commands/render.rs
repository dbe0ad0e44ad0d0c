//! `unpan render`

use std::process::ExitCode;

use anyhow::Result;

use crate::args::Render;
use crate::files::FileId;
use crate::input::Input;
use crate::output::{Destination, Encoding};
use crate::pipeline::{self, Product};
use crate::sound::Sound;

pub fn run(args: &Render) -> Result<ExitCode> {
    let sound = Sound::new(&args.sound)?;
    let inputs = FileId::of_input(&args.input).into_iter().collect();
    let destination = Destination::check(&args.output, args.files.force, &inputs)?;
    let encoding = Encoding::new(&args.files, Some(&args.output))?;
    let input = Input::open(&args.input, args.files.salvage)?;
    pipeline::run(input, &sound, Product::Mix(destination), encoding)?;
    Ok(ExitCode::SUCCESS)
}
