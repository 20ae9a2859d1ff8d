//! `log_path`, which sends the reports to stdout or to a file for each process.

use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::Relaxed;

use crate::line::{copied, with_c_string};
use crate::os::{self, Kept, file, process};
use crate::stderr;

pub struct Output {
    path: Kept,
    is_stdout: AtomicBool,
    has_complained: AtomicBool,
}

impl Output {
    pub const fn new() -> Self {
        Self {
            path: Kept::new(),
            is_stdout: AtomicBool::new(false),
            has_complained: AtomicBool::new(false),
        }
    }

    pub fn set_path(&self, path: &[u8]) {
        match path {
            b"" | b"stderr" => {}
            b"stdout" => self.is_stdout.store(true, Relaxed),
            _ => self.path.set(copied(path)),
        }
    }

    /// A report that cannot go to its file goes to stderr.
    pub fn write(&self, report: &[u8]) {
        let Some(path) = self.path.get() else {
            return match self.is_stdout.load(Relaxed) {
                true => os::write_to_stdout(report),
                false => os::write_to_stderr(report),
            };
        };
        for (end, _) in path.iter().enumerate().filter(|&(_, &byte)| byte == b'/') {
            let folder = path.get(..end).unwrap_or_default();
            with_c_string(&|text| _ = text.bytes(folder), file::make_folder);
        }
        with_c_string(&|text| _ = text.bytes(path).byte(b'.').number(process::id()), |path| {
            if let Err(error) = file::append(path, report) {
                if !self.has_complained.swap(true, Relaxed) {
                    stderr::cannot("write the log ", path.to_bytes(), error);
                }
                os::write_to_stderr(report);
            }
        });
    }
}
