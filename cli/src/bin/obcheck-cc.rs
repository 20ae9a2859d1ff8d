//! `obcheck-cc` for `cargo install`, which installs no links.

use std::env;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    let obcheck = env::current_exe().unwrap_or_default().with_file_name("obcheck");
    let error = Command::new(&obcheck).arg("cc").args(env::args_os().skip(1)).exec();
    eprintln!("obcheck: error: cannot run {}: {error}", obcheck.display());
    ExitCode::from(2)
}
