//! Finds the Clang that the plugin was built for.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};

const MAJOR: &str = "22";
const OVERRIDE: &str = "OBCHECK_CLANG";

pub fn command(compiler: &Path) -> Command {
    let mut command = Command::new(compiler);
    // The variable may name a script that runs obcheck again, which must not loop.
    command.env_remove(OVERRIDE);
    command
}

pub fn find() -> Result<PathBuf> {
    let remedy = format!(
        "Install Clang {MAJOR} with 'sudo apt-get install clang-{MAJOR}', or name it in {OVERRIDE}"
    );
    if let Some(name) = env::var_os(OVERRIDE).filter(|name| !name.is_empty()) {
        let compiler = on_path(name.as_ref()).unwrap_or(name.into());
        let shown = compiler.display();
        let banner = banner(&compiler).with_context(|| format!("cannot run {OVERRIDE}={shown}"))?;
        // A program is refused only if it is plainly another compiler, since anything else may be a
        // wrapper.
        let is_another = banner.contains("clang version") || banner.contains("Free Software");
        if is_another && !is_matching(&banner) {
            bail!("{OVERRIDE}={shown} is '{}'. {remedy}", banner.lines().next().unwrap_or(""));
        }
        return Ok(compiler);
    }
    let versioned = [format!("clang-{MAJOR}"), format!("/usr/lib/llvm-{MAJOR}/bin/clang")];
    let plain = || on_path("clang".as_ref()).filter(|it| banner(it).is_ok_and(|b| is_matching(&b)));
    let found = versioned.iter().find_map(|name| on_path(name.as_ref())).or_else(plain);
    found.with_context(|| format!("cannot find clang-{MAJOR}. {remedy}"))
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

fn is_matching(banner: &str) -> bool {
    banner.contains(&format!("clang version {MAJOR}."))
}
