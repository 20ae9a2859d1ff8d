//! The evaluation semantics.

use crate::packed::Packed;

numbered! {
    /// What happens at a guarded operation. The numbers are those of `obcheck_semantic`.
    Semantic {
        /// The check is compiled in, and the link or the run chooses one of the others.
        Deferred = 0,
        Ignore = 1,
        Observe = 2,
        Enforce = 3,
        QuickEnforce = 4,
        Assume = 5,
    }
}

impl Semantic {
    #[inline(never)]
    pub const fn name(self) -> &'static str {
        const NAMES: Packed = crate::packed!(Semantic::spelling, for Semantic);
        NAMES.get(self as usize)
    }

    const fn spelling(self) -> &'static str {
        match self {
            Self::Deferred => "deferred",
            Self::Ignore => "ignore",
            Self::Observe => "observe",
            Self::Enforce => "enforce",
            Self::QuickEnforce => "quick-enforce",
            Self::Assume => "assume",
        }
    }
}
