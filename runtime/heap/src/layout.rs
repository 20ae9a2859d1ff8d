//! Reads the description of a type that checked code has passed.

#![allow(unsafe_code)]

use obcheck_abi::heap::layout::{ANYTHING, BASE_COUNT, CLASS, MEMBER_COUNT, PARTS, SIZE};

#[derive(Clone, Copy)]
pub struct Layout(*const u8);

impl Layout {
    /// # Safety
    /// The address is that of a layout, which stays for as long as the result is used.
    pub unsafe fn at(address: usize) -> Self {
        Self(address as *const u8)
    }

    fn read<T>(self, offset: usize) -> T {
        // SAFETY: each offset follows the format, and `at` has been promised a layout.
        unsafe { self.0.add(offset).cast::<T>().read_unaligned() }
    }

    pub fn size(self) -> u64 {
        self.read(SIZE)
    }

    fn bases(self) -> usize {
        self.read::<u8>(BASE_COUNT).into()
    }

    fn members(self) -> Option<usize> {
        Some(self.read::<u8>(MEMBER_COUNT)).filter(|&it| it != ANYTHING).map(usize::from)
    }

    fn parts(self) -> usize {
        self.bases() + self.members().unwrap_or(0)
    }

    fn has_among_first(self, count: usize, class: u64) -> bool {
        (0..count).any(|index| self.read::<u64>(PARTS + 8 * index) == class)
    }

    /// Whether an object of the class may start where one of this type does.
    pub fn may_start_with(self, class: u64) -> bool {
        self.read::<u64>(CLASS) == class
            || self.members().is_none()
            || self.has_among_first(self.parts(), class)
    }

    pub fn starts_with_base(self, class: u64) -> bool {
        self.has_among_first(self.bases(), class)
    }

    /// The address of the type's name.
    pub fn name(self) -> usize {
        self.0.addr() + PARTS + 8 * self.parts()
    }
}

#[test]
fn a_layout_reads_as_it_was_written() {
    use obcheck_abi::hash_of_name as hash;
    use obcheck_abi::heap::layout::encode;

    let closed = encode(b"Leaf", 24, &[b"Node"], Some(&[b"Key"]));
    let open = encode(b"Slot", 8, &[], None);
    // SAFETY: both are layouts, and outlive their uses.
    let [leaf, slot] = [&closed, &open].map(|it| unsafe { Layout::at(it.as_ptr() as usize) });
    assert_eq!(leaf.size(), 24);
    let classes = [&b"Leaf"[..], b"Node", b"Key", b"Branch"].map(hash);
    assert_eq!(classes.map(|it| leaf.may_start_with(it)), [true, true, true, false]);
    assert_eq!(classes.map(|it| leaf.starts_with_base(it)), [false, true, false, false]);
    assert_eq!(classes.map(|it| slot.may_start_with(it)), [true; 4]);
    assert_eq!(&closed[leaf.name() - closed.as_ptr().addr()..], b"4Leaf\0");
    assert_eq!(&open[slot.name() - open.as_ptr().addr()..], b"4Slot\0");
}
