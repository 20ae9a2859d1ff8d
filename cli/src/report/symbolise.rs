//! `--debug-dir`: names the frames of stripped programs.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::Result;
use obcheck_abi::site::USUAL_SYSTEM_PATHS;

use super::record::{Frame, Position, Record};
use crate::debug_info::DebugFiles;
use crate::terminal;

pub struct Symboliser {
    files: DebugFiles,
    /// The frames at each build ID and location.
    known: HashMap<(String, String), Vec<Frame<'static>>>,
    missing: HashSet<String>,
}

impl Symboliser {
    pub fn new(folder: &Path) -> Result<Self> {
        Ok(Self {
            files: DebugFiles::under(folder)?,
            known: HashMap::new(),
            missing: HashSet::new(),
        })
    }

    pub fn complete(&mut self, record: &mut Record) {
        if let Some(first) = record.stack.first().or(record.caller.as_ref())
            && !first.build_id.is_empty()
            && !self.files.has(&first.build_id)
            && self.missing.insert(first.build_id.to_string())
        {
            terminal::warn(format_args!(
                "no file in --debug-dir has the build ID {}",
                first.build_id
            ));
        }
        record.stack = Vec::from_iter(record.stack.iter().flat_map(|frame| self.frames_at(frame)));
        if let Some(caller) = record.caller.as_mut().filter(|it| !it.build_id.is_empty()) {
            // Without names the program could only guess which frame is its own.
            let is_own = |frame: &Frame| {
                Position::parse(&frame.location).is_some_and(|it| {
                    !it.file.ends_with(&*record.file)
                        && !USUAL_SYSTEM_PATHS.iter().any(|piece| it.file.contains(piece))
                })
            };
            let mut frames = self.frames_at(caller).into_iter().chain(record.stack.iter().cloned());
            *caller = frames.find(is_own).unwrap_or(caller.clone());
        }
    }

    /// The frame itself, if nothing more is known of it.
    fn frames_at(&mut self, frame: &Frame) -> Vec<Frame<'static>> {
        let offset =
            frame.location.rsplit_once("\" 0x").and_then(|it| u64::from_str_radix(it.1, 16).ok());
        let Some(offset) = offset.filter(|_| self.files.has(&frame.build_id)) else {
            return vec![frame.clone().into_owned()];
        };
        let look_up = || {
            let symbols = self.files.symbols_at(&frame.build_id, offset).into_iter();
            let frames = Vec::from_iter(symbols.map(|symbol| match symbol.location {
                Some(location) => Frame {
                    function: symbol.function.into(),
                    location: location.into(),
                    build_id: "".into(),
                },
                None => Frame { function: symbol.function.into(), ..frame.clone().into_owned() },
            }));
            if frames.is_empty() { vec![frame.clone().into_owned()] } else { frames }
        };
        let key = (frame.build_id.to_string(), frame.location.to_string());
        self.known.entry(key).or_insert_with(look_up).clone()
    }
}
