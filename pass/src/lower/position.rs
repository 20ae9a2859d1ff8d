//! Where lowering stands in LLVM's pipeline, which decides how much it may assume.

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Position {
    /// Whether the optimiser has run.
    pub is_optimised: bool,
    /// Whether only the back end follows, and no link-time optimiser.
    pub is_final: bool,
}
