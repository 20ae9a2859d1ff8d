//! What checked code and the heap watcher tell each other. pass/support/Heap.cpp passes it on.

/// Brings the watcher into a link. Nothing relocates against it.
pub const WATCHER: &str = "__obcheck_heap_watcher";

numbered! {
    /// How the storage of a complete object came to be.
    Origin {
        Malloc = 0,
        New = 1,
        NewArray = 2,
        Local = 3,
    }
}

numbered! {
    /// What checked code asks about an address. The answer is 0 unless the watcher knows that the
    /// program is wrong. A question about a class is then answered with the name of the type found.
    Question {
        /// Does an object of this class and size start here?
        Starts = 0,
        /// This is to be a base that lies in the middle of an object. Does a whole object start here?
        IsInside = 1,
        /// Are the elements of the array here of this class and size, and not of a derived one?
        IsElement = 2,
        /// Is the whole object here of this class, and not of a derived one?
        IsWhole = 3,
        /// May this be given back by `free`, by `delete`, by `delete[]`, or by `operator delete`? The
        /// size is that of the array cookie. The answer is a `Refusal`, or a verdict of `token`.
        MayFree = 4,
        MayDelete = 5,
        MayDeleteArray = 6,
        MayDeallocate = 7,
        /// The same for `delete` with a virtual destructor, which may go to any allocator.
        MayDeleteVirtually = 8,
    }
}

/// Why a block may not be given back, if that is not because it has been already.
#[derive(Clone, Copy)]
pub enum Refusal {
    NeverAllocated = 0x10,
    OtherAllocator = 0x20,
}

/// Describes a type by the classes that start where it does.
///
/// ```text
/// layout = size:u64  class:u64  bases:u8  members:u8  (class:u64)*  name  0
/// ```
///
/// A class is the hash of its name, and numbers are little-endian. The name is in the form that an
/// operand of the class `TypeName` has. `members` is `ANYTHING` if the type starts with a union or an
/// array of scalars, in which any object may have been built.
pub mod layout {
    pub const ANYTHING: u8 = u8::MAX;
    pub const SIZE: usize = 0;
    pub const CLASS: usize = 8;
    pub const BASE_COUNT: usize = 16;
    pub const MEMBER_COUNT: usize = 17;
    pub const PARTS: usize = 18;

    #[cfg(feature = "alloc")]
    pub fn encode(
        name: &[u8],
        size: u64,
        bases: &[&[u8]],
        members: Option<&[&[u8]]>,
    ) -> alloc::vec::Vec<u8> {
        use crate::hash_of_name as hash;
        use crate::site::LONGEST_TYPE_NAME;

        const MOST: usize = ANYTHING as usize - 1;
        let members = members.filter(|it| it.len() <= MOST && bases.len() <= MOST);
        let bases = &bases[..bases.len().min(MOST)];
        let mut bytes = [size, hash(name)].map(u64::to_le_bytes).concat();
        bytes.extend([bases.len() as u8, members.map_or(ANYTHING, |it| it.len() as u8)]);
        let parts = bases.iter().chain(members.unwrap_or_default());
        bytes.extend(parts.flat_map(|part| hash(part).to_le_bytes()));
        bytes.extend(super::found_name(&name[..name.len().min(LONGEST_TYPE_NAME - 2)]));
        bytes
    }
}

/// A spelling in the form of a mangled plain name, which a report prints as it is.
#[cfg(feature = "alloc")]
pub fn found_name(spelling: &[u8]) -> alloc::vec::Vec<u8> {
    [alloc::format!("{}", spelling.len()).as_bytes(), spelling, b"\0"].concat()
}
