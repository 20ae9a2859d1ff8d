//! With the feature `embed`, builds the libraries and lists them for `installation.rs` to include.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, exit};
use std::{env, fs, io};

use walkdir::WalkDir;

const SOURCES: [&str; 9] =
    ["abi", "clang-plugin", "front", "include", "logic", "packaging", "pass", "runtime", "scripts"];

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    let (mut files, mut links, mut hash) = (String::new(), String::new(), DefaultHasher::new());
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_EMBED").is_some() {
        let prefix = out.join("prefix");
        build_libraries(&prefix, &out.join("target"))?;
        for entry in ["include", "lib"].iter().flat_map(|folder| WalkDir::new(prefix.join(folder)))
        {
            let path = entry?.into_path();
            let name = path.strip_prefix(&prefix).map_err(io::Error::other)?;
            if let Ok(target) = fs::read_link(&path) {
                (name, &target).hash(&mut hash);
                let _ = write!(links, "({name:?}, {target:?}),");
            } else if path.is_file() {
                (name, fs::read(&path)?).hash(&mut hash);
                let _ = write!(files, "({name:?}, include_bytes!({path:?})),");
            }
        }
    }
    let source = format!(
        "const FILES: &[(&str, &[u8])] = &[{files}];
        const LINKS: &[(&str, &str)] = &[{links}];
        const HASH: &str = \"{:016x}\";",
        hash.finish()
    );
    fs::write(out.join("embedded.rs"), source)
}

fn build_libraries(prefix: &Path, target: &Path) -> io::Result<()> {
    for folder in SOURCES {
        println!("cargo::rerun-if-changed=../{folder}");
    }
    println!("cargo::rerun-if-env-changed=OBCHECK_LLVM");
    // The outer Cargo holds the lock on its own target folder, and its settings are for the command.
    let status = Command::new("../scripts/build")
        .args(["runtime", "plugin"])
        .env("OBCHECK_BUILD_DIR", prefix)
        .env("CARGO_TARGET_DIR", target)
        .env_remove("CARGO_ENCODED_RUSTFLAGS")
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .stdout(io::stderr())
        .status()?;
    if !status.success() {
        exit(1);
    }
    Ok(())
}
