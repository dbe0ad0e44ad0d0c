//! Gets what the tasks need on a fresh machine: system packages, and a Python environment.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::Command;
use std::{fs, io};

use anyhow::{Context, Result, bail};

use crate::shell::{Run, command, is_on_path, remove, root, target_dir};

/// Something from the system, and the Debian package that has it.
#[derive(Clone, Copy)]
pub enum Need {
    Program(&'static str, &'static str),
    /// Looked for only where there is `dpkg`.
    Library(&'static str),
}

impl Need {
    fn missing_package(self) -> Option<&'static str> {
        match self {
            Self::Program(program, package) => (!is_on_path(program)).then_some(package),
            Self::Library(package) => {
                let status =
                    command("dpkg-query --show --showformat=${db:Status-Status}").arg(package).output();
                status.is_ok_and(|status| !status.stdout.starts_with(b"installed")).then_some(package)
            }
        }
    }
}

/// Installs what is missing where apt and the rights for it are at hand; otherwise the error lists it.
pub fn provide(needs: &[Need]) -> Result<()> {
    let missing: Vec<_> = needs.iter().filter_map(|need| need.missing_package()).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let list = missing.join(" ");
    if !is_on_path("apt-get") {
        bail!("install these (Debian's names), then try again: {list}");
    }
    let advice = || format!("run this, then try again: sudo apt-get install {list}");
    let apt = apt_as_root().with_context(advice)?;
    eprintln!("Installing system packages: {list}");
    // One stale source fails the update, yet the rest still serve.
    if let Err(error) = command(&format!("{apt} update")).run() {
        eprintln!("warning: {error}");
    }
    command(&format!("{apt} install --yes --no-install-recommends {list}")).run().with_context(advice)
}

fn apt_as_root() -> Option<String> {
    let apt = "env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120";
    if command("id -u").read().is_ok_and(|id| id.trim() == "0") {
        return Some(apt.to_owned());
    }
    let can_sudo = is_on_path("sudo") && (io::stdin().is_terminal() || command("sudo -n true").succeeds());
    can_sudo.then(|| format!("sudo {apt}"))
}

/// A virtual environment in `target/venv`, with the packages of plugin-tests/requirements.txt.
pub struct Python(PathBuf);

impl Python {
    pub fn prepare() -> Result<Self> {
        let folder = target_dir().join("venv");
        let python = Self(folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" }));
        let wanted = root().join("plugin-tests/requirements.txt");
        let installed = folder.join("requirements.txt");
        if fs::read(&installed).ok() == Some(fs::read(&wanted)?) && python.module("pip --version").succeeds()
        {
            return Ok(python);
        }

        eprintln!("Making a Python environment in {}", folder.display());
        remove(&folder)?;
        let system = if cfg!(windows) { "python" } else { "python3" };
        if !Command::new(system).args(["-c", "import ensurepip"]).succeeds() {
            provide(&[Need::Program(system, "python3"), Need::Library("python3-venv")])?;
        }
        Command::new(system).args(["-m", "venv"]).arg(&folder).run()?;
        (python.module("pip install --quiet --disable-pip-version-check --requirement").arg(&wanted).run())
            .context("cannot install the Python packages, which need Python 3.11 or later")?;
        fs::copy(wanted, installed)?;
        Ok(python)
    }

    /// `python -m`, then `words`.
    pub fn module(&self, words: &str) -> Command {
        let mut command = Command::new(&self.0);
        command.arg("-m").args(words.split_whitespace());
        command
    }
}
