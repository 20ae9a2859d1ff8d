//! `obcheck inspect --address`.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::num::ParseIntError;
use std::path::Path;
use std::process::ExitCode;

use addr2line::Loader;
use anyhow::{Context, Result};

use super::trap::{self, Trap};
use crate::debug_info::{self, DebugFiles, Symbol};
use crate::elf::Contents;
use crate::terminal::{self, BOLD, Safe};

pub fn parse(text: &str) -> Result<u64, ParseIntError> {
    u64::from_str_radix(text.trim().to_lowercase().trim_start_matches("0x"), 16)
}

pub fn explain(
    path: &Path,
    contents: &Contents,
    address: u64,
    debug_dir: Option<&Path>,
) -> Result<ExitCode> {
    let offset = contents.offset_of(address).with_context(|| {
        format!(
            "{} has no address {address:#x}; subtract the address at which it was loaded",
            path.display()
        )
    })?;
    let (mut file, mut code) = (File::open(path)?, Vec::new());
    file.seek(SeekFrom::Start(offset))?;
    file.take(trap::LONGEST).read_to_end(&mut code)?;
    let trap = trap::decode(contents.machine, &code);
    let symbols = match debug_dir.zip(contents.build_id.as_deref()) {
        Some((folder, build_id)) => DebugFiles::under(folder)?.symbols_at(build_id, address),
        None => {
            Loader::new(path).map(|it| debug_info::symbols_at(&it, address)).unwrap_or_default()
        }
    };
    terminal::print(io::stdout(), |out| {
        write!(out, "{address:#x}: ")?;
        match trap {
            Some(Trap::Of(fault)) if fault.identifier().is_empty() => {
                writeln!(out, "{BOLD}{}{BOLD:#}", fault.check())
            }
            Some(Trap::Of(fault)) => {
                writeln!(out, "{BOLD}{}{BOLD:#} {{{}}}", fault.check(), fault.identifier())
            }
            Some(Trap::Plain) => {
                writeln!(out, "a trap that names no check, as with merge-traps or a deferred check")
            }
            None => writeln!(out, "no trap of obcheck's"),
        }?;
        symbols.iter().try_for_each(|Symbol { function, location }| match location {
            Some(location) => writeln!(out, "    in {} at {}", Safe(function), Safe(location)),
            None => writeln!(out, "    in {}", Safe(function)),
        })
    })?;
    Ok(u8::from(!matches!(trap, Some(Trap::Of(_)))).into())
}
