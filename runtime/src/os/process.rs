//! This process, and the symboliser that it may start.

use core::ffi::{c_char, c_int};
use core::ptr;

use super::memory::Mapping;
use super::system::{__obcheck_abort, __obcheck_has_libc, syscall};
use super::{file, helper};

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

/// A program's name, which ends with zeros. Unlike a pointer to one, it needs no relocation.
pub type Name = [u8; 19];

/// There is an argument for each frame, so this exceeds the number of frames that `c/stack.c`
/// collects.
const MOST_ARGUMENTS: usize = 72;

/// Runs the first of `programs` that is on the path, and returns its output with zeros after it. Each
/// of `arguments` ends with a zero, and the first is the program's name for itself.
pub fn output_of(programs: &[Name], arguments: &[u8]) -> Option<Mapping> {
    const MOST_OUTPUT: usize = 1 << 20;
    let mut output = Mapping::shared(MOST_OUTPUT)?;
    // Whatever runs a new program sends a signal when it ends, so a helper has to stand between.
    helper::run(&mut || read_output(programs, arguments, output.bytes()));
    Some(output)
}

fn read_output(programs: &[Name], arguments: &[u8], output: &mut [u8]) -> bool {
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
        if syscall!(SYS_pipe2, pipe.as_mut_ptr(), 0) != 0 {
            return false;
        }
        let child = syscall!(SYS_clone, libc::SIGCHLD, 0);
        if child == 0 {
            syscall!(SYS_dup3, pipe[1], libc::STDOUT_FILENO, 0);
            for program in programs {
                libc::execvp(program.as_ptr().cast(), vector.as_ptr());
            }
            syscall!(SYS_exit_group, 1);
        }
        syscall!(SYS_close, pipe[1]);
        _ = file::read_all(pipe[0], output);
        syscall!(SYS_close, pipe[0]);
        syscall!(SYS_wait4, child, 0, 0, 0) == child
    }
}
