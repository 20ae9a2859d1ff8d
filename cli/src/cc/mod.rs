//! `obcheck cc` and `obcheck c++`: Clang, with the plugin, the headers and the runtime.

mod clang;
mod invocation;
mod launcher;
mod response;
mod ubsan;

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use obcheck_abi::bridge::BRIDGE;

use self::clang::Clang;
pub use self::invocation::with_plugins_options;
use self::invocation::{Invocation, Runtime};
use self::launcher::Launcher;
use crate::{installation, terminal};

#[derive(PartialEq)]
pub enum Language {
    C,
    Cxx,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  obcheck cc -O2 app.c -o app
  obcheck c++ -O2 --semantic=assume,core=enforce -c app.cpp
  make CC=obcheck-cc CXX=obcheck-c++
  obcheck cc --as-ubsan -fsanitize=undefined app.c -o app

OBCHECK_CLANG names the Clang to run. The default is the newest that has a plugin.")]
pub struct Arguments {
    /// Clang's arguments, and also --semantic=POLICY to choose semantics at compile time,
    /// --ignorelist=FILE to exempt code, and --as-ubsan to take UBSan's flags for obcheck
    #[arg(value_name = "ARGS", allow_hyphen_values = true, value_hint = clap::ValueHint::AnyPath)]
    pub words: Vec<OsString>,
}

pub fn main(language: Language, arguments: Arguments) -> Result<ExitCode> {
    let prefix = installation::prefix()?;
    let Clang { compiler, version, plugin } = clang::find(&prefix)?;
    let invocation = Invocation::parse(arguments.words, version)?;
    let mut command = clang::command(&compiler);
    if !invocation.is_for_a_tool() {
        command.args((language == Language::Cxx).then_some("--driver-mode=g++"));
    }
    if invocation.instruments_twice() {
        terminal::warn("both UBSan and obcheck instrument this code; --as-ubsan leaves UBSan out");
    }
    if language == Language::Cxx && invocation.needs_line_tables() && !invocation.is_for_a_tool() {
        // The second keeps the object the same wherever it is built. The user's own flags come later.
        command.args([
            "--start-no-unused-arguments",
            "-gline-tables-only",
            "-fdebug-compilation-dir=.",
            "--end-no-unused-arguments",
        ]);
    }
    command.args(invocation.with_options(additions(&invocation, &prefix, &plugin)));

    let failure = || format!("cannot run {}", compiler.display());
    if let Some(launcher) = invocation.only_preprocesses.then(Launcher::calling).flatten() {
        let inputs = [&[compiler.clone(), plugin], &invocation.ignore_lists[..]].concat();
        return launcher.preprocess(command, &invocation, &inputs).with_context(failure);
    }
    Err(command.exec()).with_context(failure)
}

fn additions(invocation: &Invocation, prefix: &Path, plugin: &Path) -> Vec<OsString> {
    let joined = |option: &str, file: &str| invocation::joined(option, prefix.join(file));
    // Before version 22, Clang needs both to load the plugin early enough.
    let mut options =
        Vec::from(["-fpass-plugin=", "-fplugin="].map(|it| invocation::joined(it, plugin)));
    // -isystem would reorder the system's own headers when the prefix is /usr.
    options.push(joined("-idirafter", "include"));
    // The plugin does these itself, but Clang does not run it while it only preprocesses.
    options.push("-D__OBCHECK__".into());
    for list in &invocation.ignore_lists {
        let mut entry = OsString::from("-fdepfile-entry=");
        entry.push(list);
        options.extend(["-Xclang".into(), entry]);
    }
    options.extend(invocation.ubsan_overrides().into_iter().map(OsString::from));
    if invocation.needs_bridge() {
        options.push(format!("-Wl,--undefined={BRIDGE}").into());
    }
    if invocation.needs_bridge() || invocation.may_watch_heap() {
        options.extend(["-Xlinker".into(), joined("", "lib/libobcheck-sanitizers.a")]);
    }
    let library = if invocation.replaces_ubsan { "obcheck_ubsan" } else { "obcheck_rt" };
    let by_name = OsString::from(format!("-l{library}"));
    match invocation.runtime() {
        Runtime::None => {}
        Runtime::IfNeeded => {
            options.extend([
                joined("-L", "lib"),
                "-Xlinker".into(),
                joined("", &format!("lib/lib{library}.a")),
            ]);
        }
        Runtime::Always => options.extend([joined("-L", "lib"), by_name]),
        Runtime::BeforeOwnLibc => {
            options.extend([joined("-L", "lib"), by_name, "-lc".into()]);
        }
    }
    options
}
