//! `unpan split`

use std::process::ExitCode;

use anyhow::{Result, ensure};
use unpan_cli::Product;
use unpan_media::files;

use crate::args::Split;
use crate::batch::Batch;

pub fn run(args: &Split) -> Result<ExitCode> {
    let folder = args.output.as_deref();
    ensure!(
        !folder.is_some_and(files::is_dash),
        "stems cannot share standard output; `unpan render` writes there"
    );
    let product = match (args.two_stems, args.four_stems) {
        (true, _) => Product::TwoStems,
        (_, true) => Product::FourStems,
        _ => Product::ThreeStems,
    };
    Batch::new(product, &args.sound, &args.files, None)?.run_into_folder(&args.inputs, folder)
}
