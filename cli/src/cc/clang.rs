//! Finds a Clang, and the plugin that was built for it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};

use crate::installation::{PLUGIN_FOR_ANY_VERSION, plugin_for, plugin_versions};

const OVERRIDE: &str = "OBCHECK_CLANG";

pub struct Clang {
    pub compiler: PathBuf,
    /// A wrapper may not tell.
    pub version: Option<u32>,
    pub plugin: PathBuf,
}

pub fn command(compiler: &Path) -> Command {
    let mut command = Command::new(compiler);
    // The variable may name a script that runs obcheck again, which must not loop.
    command.env_remove(OVERRIDE);
    command
}

pub fn find(prefix: &Path) -> Result<Clang> {
    let versions = plugin_versions(prefix);
    let newest = versions.first().context("no plugin is installed; reinstall obcheck")?;
    let all = versions.iter().map(u32::to_string).collect::<Vec<_>>().join(" or ");
    let remedy = format!(
        "This obcheck has plugins for Clang {all}. \
         Install one with 'sudo apt-get install clang-{newest}', or name it in {OVERRIDE}"
    );
    let Some(name) = env::var_os(OVERRIDE).filter(|name| !name.is_empty()) else {
        let (compiler, version) = versions
            .iter()
            .find_map(|&version| Some((installed(version)?, version)))
            .with_context(|| format!("cannot find clang-{newest}. {remedy}"))?;
        return Ok(Clang { compiler, version: Some(version), plugin: plugin_for(prefix, version) });
    };
    let compiler = on_path(name.as_ref()).unwrap_or(name.into());
    let shown = compiler.display();
    let banner = banner(&compiler).with_context(|| format!("cannot run {OVERRIDE}={shown}"))?;
    let version = version_in(&banner);
    let plugin = match version {
        Some(version) if versions.contains(&version) => plugin_for(prefix, version),
        // Only what is plainly another compiler is refused, since anything else may be a wrapper.
        None if !banner.contains("Free Software") => prefix.join(PLUGIN_FOR_ANY_VERSION),
        _ => bail!("{OVERRIDE}={shown} is '{}'. {remedy}", banner.lines().next().unwrap_or("")),
    };
    Ok(Clang { compiler, version, plugin })
}

fn installed(version: u32) -> Option<PathBuf> {
    let is_matching = |it: &PathBuf| banner(it).is_ok_and(|it| version_in(&it) == Some(version));
    let names = [format!("clang-{version}"), format!("/usr/lib/llvm-{version}/bin/clang")];
    let versioned = names.iter().find_map(|name| on_path(name.as_ref()));
    versioned.or_else(|| on_path("clang".as_ref()).filter(is_matching))
}

fn on_path(name: &Path) -> Option<PathBuf> {
    if name.components().count() > 1 {
        return name.is_file().then(|| name.to_owned());
    }
    env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(name)).find(|it| it.is_file())
}

fn banner(compiler: &Path) -> Result<String> {
    Ok(String::from_utf8_lossy(&command(compiler).arg("--version").output()?.stdout).into_owned())
}

fn version_in(banner: &str) -> Option<u32> {
    banner.split_once("clang version ")?.1.split('.').next()?.parse().ok()
}
