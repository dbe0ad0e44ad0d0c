//! The app as each system wants it: with an icon and a menu entry, and on macOS as an .app.

use std::env::consts::OS;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::bundle::{self, Profile, release_program};
use crate::install::{folder_named_by, replace};
use crate::setup::Need::{Library, Program};
use crate::setup::provide;
use crate::shell::{Run, command, copy, fresh_folder};

pub const PROGRAM: &str = "unpan-player";
const NAME: &str = "Unpan Player";
/// 256 × 256.
const ICON: &[u8] = include_bytes!("../../player/icon.png");
const MENU_ENTRY: &str = include_str!("../app/unpan-player.desktop");
const PROPERTY_LIST: &str = include_str!("../app/Info.plist");
const MENU_SCRIPT: &str = include_str!("../app/add-to-menu.sh");

/// Gets what building it needs.
pub fn prepare() -> Result<()> {
    if !can_be_built() {
        provide(&[Program("pkg-config", "pkg-config"), Library("libasound2-dev")])?;
    }
    ensure!(can_be_built(), "the app needs pkg-config and ALSA's headers (libasound2-dev or alsa-lib-devel)");
    Ok(())
}

pub fn can_be_built() -> bool {
    OS != "linux" || command("pkg-config --exists alsa").succeeds()
}

/// Builds the app, and starts it in `folder`.
pub fn play(args: &[OsString], folder: &Path) -> Result<()> {
    prepare()?;
    bundle::build(Profile::Release)?;
    let mut app = Command::new(release_program(PROGRAM));
    app.args(args).current_dir(folder);
    // It takes this process's place, so that a signal reaches it and it can put the output back.
    #[cfg(unix)]
    return Err(std::os::unix::process::CommandExt::exec(&mut app)).context("cannot start the app");
    #[cfg(not(unix))]
    app.run()
}

/// Puts `program`, and what goes with it on `os`, into `folder`.
pub fn lay_out(os: &str, program: &Path, folder: &Path) -> Result<()> {
    let write = |name: &str, contents: &[u8]| {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(&path, contents).with_context(|| format!("cannot write {}", path.display()))
    };
    match os {
        "macos" => {
            let bundle = format!("{NAME}.app");
            copy(program, &folder.join(&bundle).join("Contents/MacOS").join(PROGRAM))?;
            write(&format!("{bundle}/Contents/Resources/{PROGRAM}.icns"), &icns())?;
            let list = PROPERTY_LIST.replace("VERSION", env!("CARGO_PKG_VERSION"));
            write(&format!("{bundle}/Contents/Info.plist"), list.as_bytes())?;
            if cfg!(target_os = "macos") && !cfg!(test) {
                command("codesign --force --sign -").arg(folder.join(bundle)).run()?;
            }
        }
        "windows" => {
            copy(program, &folder.join(format!("{PROGRAM}.exe")))?;
            write(&format!("{PROGRAM}.ico"), &ico())?;
            write(
                "add-to-menu.cmd",
                include_str!("../app/add-to-menu.cmd").replace('\n', "\r\n").as_bytes(),
            )?;
        }
        _ => {
            copy(program, &folder.join(PROGRAM))?;
            write(&format!("{PROGRAM}.png"), ICON)?;
            write(&format!("{PROGRAM}.desktop"), MENU_ENTRY.as_bytes())?;
            write("add-to-menu.sh", MENU_SCRIPT.as_bytes())?;
            #[cfg(unix)]
            fs::set_permissions(
                folder.join("add-to-menu.sh"),
                std::os::unix::fs::PermissionsExt::from_mode(0o755),
            )?;
        }
    }
    Ok(())
}

/// A header, and one directory entry for a PNG of 256 pixels.
fn ico() -> Vec<u8> {
    let header = [0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 1, 0, 32, 0];
    [&header[..], &(ICON.len() as u32).to_le_bytes(), &22u32.to_le_bytes(), ICON].concat()
}

/// `ic08` is a PNG of 256 pixels.
fn icns() -> Vec<u8> {
    let chunk = |kind: &[u8], body: &[u8]| [kind, &(body.len() as u32 + 8).to_be_bytes(), body].concat();
    chunk(b"icns", &chunk(b"ic08", ICON))
}

/// What [`install`] makes. The first is the app.
pub fn destinations() -> Result<Vec<PathBuf>> {
    Ok(match OS {
        "macos" => vec![folder_named_by("HOME")?.join(format!("Applications/{NAME}.app"))],
        "windows" => vec![
            folder_named_by("LOCALAPPDATA")?.join("Programs").join(NAME),
            folder_named_by("APPDATA")?.join(format!(r"Microsoft\Windows\Start Menu\Programs\{NAME}.lnk")),
        ],
        _ => {
            let home = folder_named_by("HOME")?;
            let data = folder_named_by("XDG_DATA_HOME").unwrap_or(home.join(".local/share"));
            let [entry, icon] =
                ["applications/unpan-player.desktop", "icons/hicolor/256x256/apps/unpan-player.png"];
            vec![home.join(".local/bin").join(PROGRAM), data.join(entry), data.join(icon)]
        }
    })
}

/// As the user of an archive would.
pub fn install(program: &Path) -> Result<()> {
    let (stage, app) = (fresh_folder("app")?, destinations()?.remove(0));
    lay_out(OS, program, &stage)?;
    match OS {
        "macos" => replace(&stage.join(format!("{NAME}.app")), &app)?,
        "windows" => Command::new(stage.join("add-to-menu.cmd")).run()?,
        _ => Command::new(stage.join("add-to-menu.sh")).run()?,
    }
    println!("Installed {}", app.display());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn laid_out(os: &str) -> PathBuf {
        let folder = fresh_folder(&format!("tmp/app-{os}")).unwrap();
        fs::write(folder.join("built"), "#!/bin/sh\necho \"played $*\"\n").unwrap();
        lay_out(os, &folder.join("built"), &folder.join("archive")).unwrap();
        folder
    }

    #[test]
    fn the_app_bundle_holds_what_its_list_names() {
        let contents = laid_out("macos").join("archive/Unpan Player.app/Contents");
        let list = fs::read_to_string(contents.join("Info.plist")).unwrap();
        let value = |key: &str| {
            list.split_once(&format!("{key}</key><string>")).unwrap().1.split('<').next().unwrap()
        };
        assert!(contents.join("MacOS").join(value("CFBundleExecutable")).is_file());
        assert_eq!(value("CFBundleShortVersionString"), env!("CARGO_PKG_VERSION"));
        let icon = fs::read(contents.join("Resources").join(value("CFBundleIconFile"))).unwrap();
        assert_eq!((&icon[4..8], &icon[17..20]), (&(icon.len() as u32).to_be_bytes()[..], &b"PNG"[..]));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn the_archives_script_makes_a_menu_entry_that_starts_the_app() {
        let folder = laid_out("linux");
        let home = folder.join("a $home & 100%");
        let mut script = Command::new(folder.join("archive/add-to-menu.sh"));
        script.env("HOME", &home).env_remove("XDG_DATA_HOME").read().unwrap();
        let entry = fs::read_to_string(home.join(".local/share/applications/unpan-player.desktop")).unwrap();
        let quoted =
            format!("\nExec=\"{}/a \\\\$home & 100%%/.local/bin/unpan-player\" %F\n", folder.display());
        assert!(entry.contains(&quoted) && entry.matches("\nExec=").count() == 1, "{entry}");
        assert_eq!(
            Command::new(home.join(".local/bin/unpan-player")).arg("it").read().unwrap(),
            "played it\n"
        );
        assert!(home.join(".local/share/icons/hicolor/256x256/apps/unpan-player.png").is_file());
    }
}
