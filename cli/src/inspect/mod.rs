//! `obcheck inspect`: what a binary checks.

mod address;
#[cfg(test)]
mod properties;
mod semantics;
mod summary;
mod trap;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow, ensure};
use obcheck_abi::Rules;
use obcheck_abi::policy::Stage;

use self::summary::Summary;
use crate::elf::Contents;
use crate::{json, terminal};

const JSON_VERSION: u32 = 1;

/// Show which checks an object, archive, program or shared library holds
///
/// Exits with 1 if a file has no checked code or misses a requirement, and with 2 on bad input.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  obcheck inspect app libapp.so
  obcheck inspect app --require core=enforce
  obcheck inspect app --address 0x1189")]
pub struct Arguments {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The form of the answer
    #[arg(long, value_enum, default_value_t = Format::Text, conflicts_with = "address")]
    format: Format,
    /// Fail unless each check that this policy names ends up with its semantic in all checked code
    #[arg(long, value_name = "POLICY", conflicts_with = "address")]
    require: Option<String>,
    /// Name the check that trapped at this address of the file, in hexadecimal
    #[arg(long, value_parser = address::parse)]
    address: Option<u64>,
    /// Where to look for a stripped file's debug information
    #[arg(long, value_name = "DIR", requires = "address", value_hint = clap::ValueHint::DirPath)]
    debug_dir: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn main(arguments: Arguments) -> Result<ExitCode> {
    let read = |path: &PathBuf| {
        Contents::of(path).with_context(|| format!("cannot inspect {}", path.display()))
    };
    if let Some(address) = arguments.address {
        ensure!(arguments.files.len() == 1, "--address takes one file");
        let path = &arguments.files[0];
        return address::explain(path, &read(path)?, address, arguments.debug_dir.as_deref());
    }
    let required = arguments.require.as_deref().map(parse_requirement).transpose()?;
    let mut summaries = Vec::new();
    for path in &arguments.files {
        let contents = read(path)?;
        if !contents.older_objects.is_empty() {
            terminal::warn(format_args!(
                "{} has code from an earlier obcheck, which is not counted",
                path.display()
            ));
        }
        summaries.push(Summary::new(path.display().to_string(), &contents, required));
    }
    terminal::print(io::stdout(), |out| match arguments.format {
        Format::Text => summaries.iter().try_for_each(|summary| summary.write(out)),
        Format::Json => {
            write!(out, r#"{{"version":{JSON_VERSION},"files":"#)?;
            json::write_array(out, summaries.iter())?;
            writeln!(out, "}}")
        }
    })?;
    Ok(u8::from(summaries.iter().any(|it| !it.has_checked_code || !it.gaps.is_empty())).into())
}

/// A gate that requires nothing would always pass.
fn parse_requirement(policy: &str) -> Result<Rules> {
    let rules = Rules::NONE.followed_by(policy.as_bytes(), Stage::Compile);
    let rules = rules.map_err(|bad| anyhow!("bad policy '{policy}': {bad}"))?;
    ensure!(rules != Rules::NONE, "the policy '{policy}' names no check that is compiled in");
    Ok(rules)
}
