//! What the runtime does in place of UBSan's. Only `libobcheck_ubsan.a` has this code, since every
//! use of it depends on `IS_REPLACED`.

mod options;
mod output;

use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicU8};

pub use self::options::Options;
use self::output::Output;
use crate::line::with_c_string;
use crate::os::{self, file, process};
use crate::stderr;
use crate::suppressions::Suppressions;
use crate::text::Text;

/// Whether this is the runtime that `obcheck cc --as-ubsan` links.
pub const IS_REPLACED: bool = cfg!(feature = "ubsan");

pub static OUTPUT: Output = Output::new();
static ABORTS: AtomicBool = AtomicBool::new(false);
static EXIT_CODE: AtomicU8 = AtomicU8::new(Options::DEFAULT.exitcode);

/// Passes the program's default options, with those of `UBSAN_OPTIONS` after them. A mistake in
/// either ends the program, as in UBSan.
pub fn with_options(defaults: &[u8], use_them: impl FnOnce(&Options)) {
    let (mut options, variable) = (Options::DEFAULT, os::variable(c"UBSAN_OPTIONS").to_bytes());
    for (source, text) in [("__ubsan_default_options", defaults), ("UBSAN_OPTIONS", variable)] {
        if let Err((expected, found)) = options.apply(text) {
            stderr::line(&|text| {
                text.str("obcheck: ").str(source).str(": expected ").str(expected);
                text.str(", not ").quoted(found);
            });
            process::exit_at_once(Options::DEFAULT.exitcode);
        }
    }
    use_them(&options);
}

/// The rules for the checks that `OBCHECK_SEMANTIC` leaves undecided.
pub fn policy(options: &Options) -> &'static [u8] {
    match (options.halt_on_error, options.silence_unsigned_overflow) {
        (false, false) => b"observe",
        (false, true) => b"observe,unsigned-integer-overflow=ignore",
        (true, false) => b"enforce",
        (true, true) => b"enforce,unsigned-integer-overflow=ignore",
    }
}

/// Chooses how `enforce` ends the program: with this status, or by `abort` if there is none.
pub fn set_halting_status(status: Option<u8>) {
    ABORTS.store(status.is_none(), Relaxed);
    EXIT_CODE.store(status.unwrap_or_default(), Relaxed);
}

pub fn halting_status() -> Option<u8> {
    (!ABORTS.load(Relaxed)).then(|| EXIT_CODE.load(Relaxed))
}

/// As in UBSan, a relative path that names no file starts from the program's folder, and a file
/// that cannot be read ends the program.
pub fn load_suppressions(suppressions: &Suppressions, path: &[u8]) {
    let beside_program = |text: &mut Text| {
        file::with_link_target(c"/proc/self/exe", &mut |program| {
            let folder = program.rsplitn(2, |&byte| byte == b'/').nth(1);
            text.bytes(folder.unwrap_or_default()).byte(b'/').bytes(path);
        });
    };
    with_c_string(&|text| _ = text.bytes(path), |given| {
        let Err(error) = suppressions.load(given) else { return };
        let mut is_loaded = false;
        if !path.starts_with(b"/") {
            with_c_string(&beside_program, |other| is_loaded = suppressions.load(other).is_ok());
        }
        if !is_loaded {
            stderr::cannot("read the suppressions ", path, error);
            process::exit_at_once(Options::DEFAULT.exitcode);
        }
    });
}
