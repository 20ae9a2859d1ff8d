//! Names the code at an address, from debug information that may lie apart from the program.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use addr2line::Loader;
use anyhow::{Context, Result};
use walkdir::WalkDir;

use crate::elf;

/// A function at an address. Its location is `FILE:LINE:COLUMN`, if that is known.
pub struct Symbol {
    pub function: String,
    pub location: Option<String>,
}

/// The functions that are inlined at the address, the innermost first.
pub fn symbols_at(loader: &Loader, address: u64) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    let mut frames = loader.find_frames(address).ok();
    while let Some(frame) = frames.as_mut().and_then(|it| it.next().ok()?) {
        let function = frame.function.and_then(|it| Some(it.demangle().ok()?.into_owned()));
        let location = frame
            .location
            .and_then(|it| Some(format!("{}:{}:{}", it.file?, it.line?, it.column.unwrap_or(0))));
        symbols.push(Symbol { function: function.unwrap_or_else(|| "??".into()), location });
    }
    // Line tables alone have no parameters, and no function that inlines nothing.
    if let Some(name) = loader.find_symbol(address) {
        let location = symbols.pop().and_then(|outermost| outermost.location);
        let function = addr2line::demangle_auto(name.into(), None).into_owned();
        symbols.push(Symbol { function, location });
    }
    symbols
}

/// The files below a folder, by their build IDs.
#[derive(Default)]
pub struct DebugFiles {
    paths: HashMap<String, Vec<PathBuf>>,
    loaded: HashMap<String, Vec<Loader>>,
}

impl DebugFiles {
    pub fn under(folder: &Path) -> Result<Self> {
        folder.read_dir().with_context(|| format!("cannot read {}", folder.display()))?;
        let mut files = Self::default();
        for entry in WalkDir::new(folder).sort_by_file_name().into_iter().flatten() {
            if let Some(id) = elf::build_id_of(entry.path()) {
                files.paths.entry(id).or_default().push(entry.into_path());
            }
        }
        Ok(files)
    }

    pub fn has(&self, build_id: &str) -> bool {
        self.paths.contains_key(build_id)
    }

    /// The folder may hold the stripped program too, so this takes the answer that says most.
    pub fn symbols_at(&mut self, build_id: &str, address: u64) -> Vec<Symbol> {
        let paths = self.paths.get(build_id).into_iter().flatten();
        let load = || paths.filter_map(|path| Loader::new(path).ok()).collect();
        let loaders = self.loaded.entry(build_id.to_owned()).or_insert_with(load);
        let answers = loaders.iter().map(|loader| symbols_at(loader, address));
        answers
            .max_by_key(|it| it.first().map(|symbol| symbol.location.is_some()))
            .unwrap_or_default()
    }
}
