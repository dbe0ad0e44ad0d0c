//! `unpan render`

use std::process::ExitCode;

use anyhow::{Result, ensure};
use unpan_cli::Product;
use unpan_media::{Container, Video, files};

use crate::args::Render;
use crate::batch::Batch;

pub fn run(args: &Render) -> Result<ExitCode> {
    let output = &args.output;
    let is_folder = !files::is_dash(output) && (output.is_dir() || files::ends_like_folder(output));
    match &args.inputs[..] {
        [input] if !is_folder && (files::is_dash(input) || !input.is_dir()) => {
            Batch::new(Product::Mix, &args.sound, &args.files, Some(output))?.run_into_file(input, output)
        }
        inputs => {
            let is_one_file = files::is_dash(output)
                || (!is_folder && (Container::of(output).is_some() || Video::of(output).is_some()));
            ensure!(!is_one_file, "{}: a folder or several inputs need a folder as OUT", output.display());
            Batch::new(Product::Mix, &args.sound, &args.files, None)?.run_into_folder(inputs, Some(output))
        }
    }
}
