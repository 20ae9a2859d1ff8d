//! The *token*: a word of 32 bits that checked code writes over storage which holds no value.
//!
//! ```text
//! 0111 1111 101  secret:2  reason:3  secret:16
//! ```
//!
//! The secret differs from process to process. The words that start like a token are its *window*.
//! Each of them is a signalling NaN, and the upper half of no address. pass/support/Tokens.cpp has
//! the same numbers.

use crate::Fault;
use crate::site::Operation;

pub const WINDOW: u32 = 0x7fa0_0000;
pub const WINDOW_SIZE: u32 = 1 << 21;

numbered! {
    /// Why the storage holds no value.
    Reason {
        NeverWritten = 0,
        /// It is a member whose constructor has yet to run.
        NotBuilt = 1,
        /// It is a member that has been destroyed, of an object whose destructor goes on.
        PartDestroyed = 2,
        Destroyed = 3,
        Freed = 4,
        OutOfScope = 5,
    }
}

impl Reason {
    /// What it is to read such storage. The operation is `BindReference` for a read through a reference.
    pub fn fault(self, operation: Operation) -> Fault {
        match self {
            Self::NeverWritten => Fault::Indeterminate,
            Self::NotBuilt => Fault::ReadOfUnbuilt,
            Self::PartDestroyed => Fault::ReadOfDestroyedPart,
            Self::Destroyed => Fault::ReadOfDestroyed,
            Self::Freed | Self::OutOfScope if operation == Operation::BindReference => {
                Fault::ReferenceToReleased
            }
            Self::Freed | Self::OutOfScope => Fault::ReadOfReleased,
        }
    }
}

/// What an operand of the class `Token` says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub reason: Reason,
    /// The address of a string that says where the storage was freed, or 0.
    pub place: usize,
}

impl Verdict {
    /// The low byte is one more than the reason, and the rest is the place.
    pub fn decode(word: u64) -> Option<Self> {
        let reason = Reason::from_number((word as u8).wrapping_sub(1))?;
        Some(Self { reason, place: (word >> 8) as usize })
    }

    pub fn encode(self) -> u64 {
        (self.place as u64) << 8 | (self.reason as u64 + 1)
    }
}

#[test]
fn a_verdict_is_never_zero_and_comes_back_whole() {
    assert_eq!(Verdict::decode(0), None);
    for &reason in Reason::ALL {
        for place in [0, 0x7fff_ffff_f001] {
            let verdict = Verdict { reason, place };
            assert_eq!(Verdict::decode(verdict.encode()), Some(verdict));
        }
    }
}
