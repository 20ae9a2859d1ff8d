//! `log_path`, which sends the reports to stdout or to a file for each process.

use core::ffi::CStr;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::Relaxed;

use crate::line::{mapped, with_composed};
use crate::os::{self, Kept, file, process};
use crate::stderr;
use crate::text::Text;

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
            _ => {
                if let Some(copy) = mapped(&|text| _ = text.bytes(path), 0) {
                    self.path.set(copy);
                }
            }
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
            with_path(&|text| _ = text.bytes(folder), &mut file::make_folder);
        }
        with_path(&|text| _ = text.bytes(path).byte(b'.').number(process::id()), &mut |path| {
            if let Err(error) = file::append(path, report) {
                if !self.has_complained.swap(true, Relaxed) {
                    stderr::cannot("write the log ", path.to_bytes(), error);
                }
                os::write_to_stderr(report);
            }
        });
    }
}

/// Passes what `compose` writes as a C string.
pub fn with_path(compose: &dyn Fn(&mut Text), use_it: &mut dyn FnMut(&CStr)) {
    with_composed(compose, 0, &mut |path| {
        use_it(CStr::from_bytes_until_nul(path).unwrap_or_default());
    });
}
