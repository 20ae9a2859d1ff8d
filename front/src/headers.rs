//! Sums up which files are system headers, so that the runtime can find a frame that is in none.

use std::collections::BTreeSet;

use obcheck_abi::site::USUAL_SYSTEM_PATHS;

/// The files that have code.
#[derive(Default)]
pub struct Files {
    own: BTreeSet<Vec<u8>>,
    system: BTreeSet<Vec<u8>>,
}

fn has(path: &[u8], piece: &[u8]) -> bool {
    path.windows(piece.len()).any(|window| window == piece)
}

impl Files {
    pub fn add(&mut self, path: &[u8], is_system: bool) {
        let path = path.strip_prefix(b"./").unwrap_or(path);
        if !path.is_empty() {
            if is_system { &mut self.system } else { &mut self.own }.insert(path.to_vec());
        }
    }

    /// A line for each piece of a path that marks a system header. A piece is the header's folder,
    /// or the header itself if own files lie there too.
    pub fn system_paths(&self) -> Vec<u8> {
        // These stand for the headers that other objects have included too.
        let mut pieces = Vec::from(USUAL_SYSTEM_PATHS.map(str::as_bytes));
        for path in &self.system {
            if !pieces.iter().any(|piece| has(path, piece)) {
                let folder = path.iter().rposition(|&byte| byte == b'/').map(|at| &path[..=at]);
                let is_apart = |folder: &&[u8]| !self.own.iter().any(|own| has(own, folder));
                pieces.push(folder.filter(is_apart).unwrap_or(path));
            }
        }
        pieces.join(&b'\n')
    }
}

#[test]
fn a_folder_counts_unless_it_holds_own_files() {
    let mut files = Files::default();
    for path in ["/usr/include/a.h", "./third/a.h", "third/sub/b.h", "src/quiet.h", "top.h"] {
        files.add(path.as_bytes(), true);
    }
    files.add(b"src/main.cpp", false);
    let paths = String::from_utf8(files.system_paths()).unwrap();
    assert_eq!(
        Vec::from_iter(paths.lines().skip(USUAL_SYSTEM_PATHS.len())),
        ["src/quiet.h", "third/", "top.h"]
    );
}
