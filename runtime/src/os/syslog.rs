//! Sends a message to the system's log. The C library's `syslog` locks and allocates.

use super::file::{Descriptor, write_safely};
use super::system::syscall;

/// The start of a `sockaddr_un`.
#[repr(C)]
struct Address {
    family: libc::sa_family_t,
    path: [u8; 8],
}

static DEV_LOG: Address = Address { family: libc::AF_UNIX as _, path: *b"/dev/log" };

pub fn send(message: &[u8]) -> bool {
    let kind = libc::SOCK_DGRAM | libc::SOCK_CLOEXEC;
    // SAFETY: the pointer and the length are those of an address.
    unsafe {
        Descriptor::new(syscall!(SYS_socket, libc::AF_UNIX, kind, 0)).is_ok_and(|socket| {
            syscall!(SYS_connect, socket.0, &raw const DEV_LOG, size_of::<Address>()) == 0
                && write_safely(socket.0, message).is_ok()
        })
    }
}
