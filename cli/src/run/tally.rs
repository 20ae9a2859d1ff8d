//! The file in which the command's processes count their reports. Each maps it when it starts, so the
//! count is right even if the log cannot be written, or is gone.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::path::Path;

pub struct Tally(File);

impl Tally {
    pub fn create(path: &Path) -> io::Result<Self> {
        let file = File::create_new(path)?;
        file.write_all_at(&0u64.to_ne_bytes(), 0)?;
        Ok(Self(file))
    }

    pub fn read(&self) -> io::Result<u64> {
        let mut bytes = [0; _];
        self.0.read_exact_at(&mut bytes, 0)?;
        Ok(u64::from_ne_bytes(bytes))
    }
}
