//! The site record, which tells the runtime about one checked operation.
//!
//! An object has one table of bytes. Its entries refer to earlier ones by the distance between
//! their starts, so the table needs no relocation. Numbers and distances are unsigned LEB128.
//!
//! ```text
//! site  = version:u8  to_scope  to_shape  line  column  [to_macro_operation]
//! scope = to_file  to_function  [to_class  to_member  to_system_paths]
//! shape = fault:u8  semantic:u8  operation:u8  operand operand  to_type_name
//! operand = class:u8  bits
//! ```
//!
//! Strings end with a zero byte. The fields in brackets are there if the number before them ends
//! with a needless byte of zero. So a reader that does not know of them still reads all the rest.

pub mod callee;
mod operation;
mod read;
mod record;
#[cfg(feature = "alloc")]
mod write;

pub use operation::Operation;
pub use read::{Cursor, InSlice, TooNew};
pub use record::{Class, Context, OperandType, Shape, Site, VERSION};
#[cfg(feature = "alloc")]
pub use write::TableWriter;

/// `void (const unsigned char *site, uint64_t first, uint64_t second)`, in the C convention.
pub const ENTRY: &str = "__obcheck_violation";

/// The entry with the same signature for code from which the handler's exception may unwind.
pub const THROWING_ENTRY: &str = "__obcheck_violation_throwing";

/// The x86-64 entries that keep the caller's registers: for a report without operands, and for one
/// whose operands a comparison names.
pub const X86_64_ENTRIES: [&str; 2] = ["__obcheck_x86_64_0", "__obcheck_x86_64_cmp"];

/// The x86-64 entry that takes the arguments of `ENTRY`, for unoptimised code.
pub const X86_64_CALLED_ENTRY: &str = "__obcheck_x86_64_call";

/// What a program may define in place of the runtime's. Objects that report refer to these, so
/// that the linker takes a definition out of the program's own archives.
pub const REPLACEABLE_SYMBOLS: [&str; 2] = ["obcheck_handle_violation", "__obcheck_link_policy"];

/// Pieces of a path that mark a file as a system header, wherever the compiler was installed.
pub const USUAL_SYSTEM_PATHS: [&str; 3] = ["/usr/include/", "/include/c++/", "/lib/clang/"];

/// The compiler shortens the name of a type to this many bytes.
pub const LONGEST_TYPE_NAME: usize = 96;

/// In the name of a type, this leads from the spelling with typedefs to the one without. A report puts
/// quotes round the whole, and a parenthesis after it.
pub const ALSO_KNOWN_AS: &str = "' (aka '";

/// The name of a type without its typedefs. None if the name is not one with typedefs.
pub fn without_typedefs(type_name: &[u8]) -> Option<&[u8]> {
    let mut rest = type_name;
    loop {
        if let Some(plain) = rest.strip_prefix(ALSO_KNOWN_AS.as_bytes()) {
            return Some(plain);
        }
        rest = rest.split_first()?.1;
    }
}

/// An operand of the class `TypeName` has this value, or a lower one, if no polymorphic object is
/// there to name.
pub const NO_OBJECT: u64 = 2;

#[cfg(test)]
mod tests;
