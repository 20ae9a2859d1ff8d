//! This process, its stack, and the symboliser that it may start.

use core::ffi::{CStr, c_char, c_int, c_void};
use core::{ptr, slice};

use super::errno::errno;
use super::file;
use super::system::{__obcheck_abort, __obcheck_has_libc, syscall};

pub fn id() -> u32 {
    // SAFETY: it has no precondition.
    unsafe { syscall!(SYS_getpid) as u32 }
}

/// Ends the process without running its exit handlers. A freestanding program aborts.
pub fn exit_at_once(status: u8) -> ! {
    if __obcheck_has_libc() {
        // SAFETY: it has no precondition.
        unsafe { syscall!(SYS_exit_group, status) };
    }
    __obcheck_abort()
}

/// Passes the loaded file that holds an address, and the address as that file knows it. The
/// program's own name is empty.
pub fn with_module(address: usize, found: &mut dyn FnMut(&[u8], usize)) {
    type Search<'a> = (usize, &'a mut dyn FnMut(&[u8], usize));

    unsafe extern "C" fn visit(
        info: *mut libc::dl_phdr_info,
        _: usize,
        data: *mut c_void,
    ) -> c_int {
        // SAFETY: the loader describes a loaded file, and passes on the `Search` it was given.
        let ((address, found), base, name, headers) = unsafe {
            let info = &*info;
            let headers = slice::from_raw_parts(info.dlpi_phdr, info.dlpi_phnum.into());
            (&mut *data.cast::<Search>(), info.dlpi_addr, CStr::from_ptr(info.dlpi_name), headers)
        };
        let offset = address.wrapping_sub(base as usize);
        let is_inside = headers.iter().any(|header| {
            header.p_type == libc::PT_LOAD
                && offset.wrapping_sub(header.p_vaddr as usize) < header.p_memsz as usize
        });
        if is_inside {
            found(name.to_bytes(), offset);
        }
        is_inside.into()
    }

    let mut search: Search = (address, found);
    // SAFETY: `visit` takes its data for a `Search`, which outlives the call.
    unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut search).cast()) };
}

/// There is an argument for each frame, so this exceeds the number of frames that `c/stack.c`
/// collects.
const MOST_ARGUMENTS: usize = 72;

/// Runs the first of `programs` that is on the path, and returns the length of its output. Each
/// of `arguments` ends with a zero, and the first is the program's name for itself.
pub fn output_of(programs: [&CStr; 2], arguments: &[u8], output: &mut [u8]) -> usize {
    let mut vector = [ptr::null::<c_char>(); MOST_ARGUMENTS + 1];
    let (mut places, mut start) = (vector[..MOST_ARGUMENTS].iter_mut(), 0);
    for (at, &byte) in arguments.iter().enumerate() {
        if byte == 0
            && let Some(place) = places.next()
        {
            *place = arguments.as_ptr().wrapping_add(start).cast();
            start = at + 1;
        }
    }
    // SAFETY: the vector holds C strings and ends with null. The child calls nothing that locks
    // or allocates, and the descriptors are this function's own.
    unsafe {
        let mut pipe: [c_int; 2] = [0; 2];
        if syscall!(SYS_pipe2, pipe.as_mut_ptr(), libc::O_CLOEXEC) != 0 {
            return 0;
        }
        // `fork` would run the program's fork handlers and take the allocator's locks.
        let child = syscall!(SYS_clone, libc::SIGCHLD, 0);
        if child == 0 {
            syscall!(SYS_dup3, pipe[1], libc::STDOUT_FILENO, 0);
            for program in programs {
                libc::execvp(program.as_ptr(), vector.as_ptr());
            }
            syscall!(SYS_exit_group, 1);
        }
        syscall!(SYS_close, pipe[1]);
        let length = file::read_all(pipe[0], output).unwrap_or(output.len());
        syscall!(SYS_close, pipe[0]);
        while child > 0 && syscall!(SYS_wait4, child, 0, 0, 0) < 0 && errno() == libc::EINTR {}
        length
    }
}
