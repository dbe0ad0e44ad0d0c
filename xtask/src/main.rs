//! `cargo xtask`: builds, tests, installs and packages Unpan.

mod bundle;
mod shell;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    std::env::set_current_dir(shell::root())?;
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.split_first() {
        Some((task, rest)) if task == "bundle" => bundle::task(rest),
        _ => bail!("usage: cargo xtask bundle [--debug]"),
    }
}
