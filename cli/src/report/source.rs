//! Finds the source files that a log names, and cuts excerpts from them.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::os::unix::ffi::OsStringExt;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result};
use walkdir::WalkDir;

use super::record::Position;
use crate::terminal::{Safe, decode};

const LARGEST_FILE: u64 = 32 << 20;
const MOST_FILES_KEPT: usize = 8;
const MOST_FILES_SEARCHED: usize = 200_000;
/// How many bytes of a line are shown on each side of the column.
const REACH: usize = 160;

pub struct Sources {
    root: PathBuf,
    by_name: OnceCell<HashMap<OsString, Vec<PathBuf>>>,
    /// The files that were read last. Findings come sorted by file, so a few are enough.
    recent: RefCell<HashMap<String, Rc<File>>>,
}

#[derive(Default)]
struct File {
    path: Option<PathBuf>,
    bytes: Vec<u8>,
    line_starts: Vec<usize>,
}

/// A line that is safe to show, in two parts: up to the column, and from there on.
pub struct Line {
    pub number: u32,
    pub before: String,
    pub after: String,
}

impl Sources {
    pub fn under(root: &Path) -> Result<Self> {
        let root =
            root.canonicalize().with_context(|| format!("cannot read {}", root.display()))?;
        Ok(Self { root, by_name: OnceCell::new(), recent: RefCell::default() })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Where the file is, from the root if it lies below that. One that is not found keeps its name.
    pub fn path(&self, name: &str) -> PathBuf {
        let path = self.file(name).path.clone().unwrap_or_else(|| unescape(name));
        path.strip_prefix(&self.root).map_or(path.clone(), Path::to_owned)
    }

    pub fn line(&self, position: Position) -> Option<String> {
        self.file(position.file)
            .line(position.line)
            .map(|line| decode(&line[..line.len().min(2 * REACH)], r"\x"))
    }

    /// The position's column in characters, where Clang counts bytes.
    pub fn column_in_characters(&self, position: Position) -> u32 {
        let file = self.file(position.file);
        let before = file.line(position.line).and_then(|it| it.get(..position.column as usize));
        before.map_or(position.column, |it| String::from_utf8_lossy(it).chars().count() as u32)
    }

    /// The position's line, with up to `context` others on each side.
    pub fn excerpt(&self, position: Position, context: u32) -> Vec<Line> {
        let file = self.file(position.file);
        if file.line(position.line).is_none() {
            return Vec::new();
        }
        let numbers = position.line.saturating_sub(context)..=position.line.saturating_add(context);
        let line = |number| {
            let column = if number == position.line { position.column } else { 0 };
            Some(cut(number, file.line(number)?, column.saturating_sub(1) as usize))
        };
        numbers.filter_map(line).collect()
    }

    fn file(&self, name: &str) -> Rc<File> {
        let mut recent = self.recent.borrow_mut();
        if recent.len() == MOST_FILES_KEPT && !recent.contains_key(name) {
            recent.clear();
        }
        let read = || Rc::new(self.locate(name).and_then(File::read).unwrap_or_default());
        Rc::clone(recent.entry(name.to_owned()).or_insert_with(read))
    }

    /// Whether a file has just this name.
    pub fn has(&self, name: &Path) -> bool {
        self.root.join(name).is_file()
    }

    pub fn locate(&self, name: &str) -> Option<PathBuf> {
        let spellings = [PathBuf::from(name), unescape(name)];
        let direct = spellings.iter().map(|path| self.root.join(path)).find(|path| path.is_file());
        direct.or_else(|| spellings.iter().find_map(|path| self.search(path)))?.canonicalize().ok()
    }

    /// A name is relative to wherever the compiler ran, or comes from another machine. This takes
    /// the one file below the root that shares most of its end.
    fn search(&self, path: &Path) -> Option<PathBuf> {
        let wanted = || path.components().rev().take_while(|it| matches!(it, Component::Normal(_)));
        let shared = |found: &&PathBuf| {
            found.components().rev().zip(wanted()).take_while(|(a, b)| a == b).count()
        };
        let candidates = self.by_name.get_or_init(|| index(&self.root)).get(path.file_name()?)?;
        let best = candidates.iter().map(|it| shared(&it)).max()?;
        let mut winners = candidates.iter().filter(|it| shared(it) == best);
        let winner = winners.next().filter(|_| winners.next().is_none())?;
        // One name must end with the other, or a system header could pass for the project's own.
        let below_root = winner.strip_prefix(&self.root).ok()?.components().count();
        (best >= below_root.min(wanted().count())).then(|| winner.clone())
    }
}

fn index(root: &Path) -> HashMap<OsString, Vec<PathBuf>> {
    let is_visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let entries = WalkDir::new(root).same_file_system(true).into_iter().filter_entry(is_visible);
    let mut by_name = HashMap::<_, Vec<_>>::new();
    for entry in entries.flatten().take(MOST_FILES_SEARCHED).filter(|it| it.file_type().is_file()) {
        by_name.entry(entry.file_name().to_owned()).or_default().push(entry.into_path());
    }
    by_name
}

impl File {
    fn read(path: PathBuf) -> Option<Self> {
        let is_small = fs::metadata(&path).ok()?.len() <= LARGEST_FILE;
        let bytes = if is_small { fs::read(&path).ok()? } else { Vec::new() };
        let after_newlines = (1..=bytes.len()).filter(|&at| bytes[at - 1] == b'\n');
        let line_starts = [0].into_iter().chain(after_newlines).chain([bytes.len()]).collect();
        Some(Self { path: Some(path), bytes, line_starts })
    }

    fn line(&self, number: u32) -> Option<&[u8]> {
        let &[start, end] =
            self.line_starts.get(number.checked_sub(1)? as usize..)?.first_chunk()?;
        (start < end).then(|| self.bytes[start..end].trim_ascii_end())
    }
}

fn cut(number: u32, line: &[u8], at: usize) -> Line {
    let (before, after) = line.split_at(at.min(line.len()));
    let (start, end) = (before.len().saturating_sub(REACH), after.len().min(REACH));
    let shown = |bytes| Safe(decode(bytes, r"\x").replace('\t', "    ")).to_string();
    let dots = |is_cut| if is_cut { "..." } else { "" };
    Line {
        number,
        before: dots(start > 0).to_owned() + &shown(&before[start..]),
        after: shown(&after[..end]) + dots(end < after.len()),
    }
}

/// Undoes the log's `\xHH`, which stands for a byte that is not UTF-8.
fn unescape(name: &str) -> PathBuf {
    let encoded = name.replace('%', "%25").replace(r"\x", "%");
    OsString::from_vec(percent_encoding::percent_decode_str(&encoded).collect()).into()
}
