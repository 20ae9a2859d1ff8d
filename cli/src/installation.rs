//! Finds the plugin, the runtime and the headers.

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use anyhow::{Context, Result, ensure};

include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

/// Under this name, the library loads whichever plugin fits the compiler.
pub const PLUGIN_FOR_ANY_VERSION: &str = "lib/libobcheck.so.plugin";

pub fn plugin_for(prefix: &Path, version: u32) -> PathBuf {
    prefix.join(format!("lib/libobcheck-{version}.so"))
}

/// The versions of Clang that have a plugin, newest first.
pub fn plugin_versions(prefix: &Path) -> Vec<u32> {
    // The folder may be /usr/lib, which takes longer to list than this.
    (19..50).rev().filter(|&version| plugin_for(prefix, version).is_file()).collect()
}

/// The command's own copies if it carries any, and otherwise those that are installed with it.
pub fn prefix() -> Result<PathBuf> {
    if !FILES.is_empty() {
        let prefix = cache()?.join("obcheck").join(HASH);
        unpack(&prefix).with_context(|| {
            format!("cannot unpack into {}; set XDG_CACHE_HOME to another folder", prefix.display())
        })?;
        return Ok(prefix);
    }
    let command = env::current_exe().context("cannot find this command's own file")?;
    let prefix = command.ancestors().nth(2).unwrap_or(Path::new("/"));
    let plugin = prefix.join("lib/libobcheck.so");
    ensure!(
        plugin.is_file(),
        "{} is missing; reinstall obcheck, and link to the command instead of copying it",
        plugin.display()
    );
    Ok(prefix.to_owned())
}

fn cache() -> Result<PathBuf> {
    let chosen = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let cache = chosen.or_else(|| Some(env::home_dir()?.join(".cache")));
    cache.context("there is no home folder to unpack into; set XDG_CACHE_HOME")
}

/// A parallel build starts many compilers at once, so each file appears whole, by a rename.
fn unpack(prefix: &Path) -> io::Result<()> {
    for (name, bytes) in FILES {
        let path = prefix.join(name);
        if !fs::metadata(&path).is_ok_and(|found| found.len() == bytes.len() as u64) {
            let folder = path.parent().unwrap_or(prefix);
            fs::create_dir_all(folder)?;
            let draft = tempfile::NamedTempFile::new_in(folder)?;
            fs::write(&draft, bytes)?;
            draft.persist(path)?;
        }
    }
    LINKS.iter().try_for_each(|(name, target)| link(target, &prefix.join(name)))
}

/// Cargo cannot install a command with a plus sign in its name, so `obcheck` adds it beside itself.
pub fn add_cxx_command() {
    if let Some(command) = env::current_exe().ok().filter(|_| !FILES.is_empty()) {
        // In a folder that cannot be written, `obcheck c++` still does the same.
        _ = link("obcheck", &command.with_file_name("obcheck-c++"));
    }
}

fn link(target: &str, name: &Path) -> io::Result<()> {
    match symlink(target, name) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
        result => result,
    }
}
