//! The names under which the Clang plugin puts things into the module. No identifier of C or C++ can
//! clash with them.

/// `i32 (i32 mark)`. The names of the other markers start with this one.
pub const NUMBER_MARKER: &str = "obcheck.mark";
/// `ptr (ptr operand, i32 mark)`
pub const POINTER_MARKER: &str = "obcheck.mark.pointer";
/// `i32 (i32 mark, i64 size)`, for an operation whose size is known only at run time.
pub const SIZED_MARKER: &str = "obcheck.mark.sized";
/// `ptr (ptr operand, i32 mark, i64 size)`, for the start of a buffer.
pub const SIZED_POINTER_MARKER: &str = "obcheck.mark.pointer.sized";
/// `i32 (i32 mark, i64 value, i64 limit)`, for a precondition of the C++ library.
pub const BOUND_MARKER: &str = "obcheck.mark.bound";
/// With the name of a vtable after it, this names the function for that vtable's pure slots.
pub const PURE_CALL_PREFIX: &str = "obcheck.pure.";
/// With the number of a mark after it, this is the attribute that marks a whole function.
pub const FUNCTION_MARK_PREFIX: &str = "obcheck.mark.";
/// This starts the name of a variable that points to the `type_info` of a local class.
pub const CLASS_VARIABLE_PREFIX: &str = "obcheck.class.";
/// The variable that holds the serialised `Facts`.
pub const FACTS_VARIABLE: &str = "obcheck.facts";
