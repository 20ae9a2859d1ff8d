//! Finds the program or library that holds an address.

use core::ffi::{CStr, c_int, c_void};
use core::slice;

#[derive(Default)]
pub struct Module<'a> {
    /// The program's own name is empty.
    pub name: &'a [u8],
    /// The address as the file knows it.
    pub offset: usize,
    pub build_id: &'a [u8],
}

impl Module<'_> {
    /// The caller must be running in the module, which keeps it loaded. If no module has the address,
    /// the result is that of a program without a build ID.
    #[inline(never)]
    pub fn at(address: usize) -> Self {
        let mut module = Self { offset: address, ..Self::default() };
        // SAFETY: `visit` takes its data for a `Module`, which outlives the call.
        unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut module).cast()) };
        module
    }
}

unsafe extern "C" fn visit(info: *mut libc::dl_phdr_info, _: usize, data: *mut c_void) -> c_int {
    // SAFETY: the loader describes a loaded file, and passes on the `Module` that it was given.
    let (module, info) = unsafe { (&mut *data.cast::<Module>(), &*info) };
    // SAFETY: the file has this many headers.
    let headers = unsafe { slice::from_raw_parts(info.dlpi_phdr, info.dlpi_phnum.into()) };
    let offset = module.offset.wrapping_sub(info.dlpi_addr as usize);
    let is_inside = headers.iter().any(|header| {
        header.p_type == libc::PT_LOAD
            && offset.wrapping_sub(header.p_vaddr as usize) < header.p_memsz as usize
    });
    if is_inside {
        // SAFETY: the name is a C string.
        (module.name, module.offset) =
            (unsafe { CStr::from_ptr(info.dlpi_name) }.to_bytes(), offset);
        for header in headers.iter().filter(|header| header.p_type == libc::PT_NOTE) {
            let start = info.dlpi_addr.wrapping_add(header.p_vaddr) as *const u8;
            // SAFETY: the notes of a loaded file are mapped.
            let notes = unsafe { slice::from_raw_parts(start, header.p_memsz as usize) };
            module.build_id = build_id_in(notes).unwrap_or(module.build_id);
        }
    }
    is_inside.into()
}

/// A note has the sizes of its name and of its content, its type, and then those two.
fn build_id_in(mut notes: &[u8]) -> Option<&[u8]> {
    const GNU_BUILD_ID: usize = 3;
    loop {
        let (header, rest) = notes.split_first_chunk::<12>()?;
        let word = |index: usize| u32::from_ne_bytes(header.as_chunks().0[index]) as usize;
        let (name, rest) = rest.split_at_checked(word(0).next_multiple_of(4))?;
        if word(2) == GNU_BUILD_ID && name == b"GNU\0" {
            return rest.get(..word(1));
        }
        notes = rest.get(word(1).next_multiple_of(4)..)?;
    }
}
