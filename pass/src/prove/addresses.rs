//! What is known of how far a pointer lies from null.
//!
//! An access near null ends the unoptimised program. So the code after an access at a small offset
//! knows a floor for the pointer's address. A large or unknown offset shows nothing, since from null
//! it may well reach memory. Nothing here relies on `inbounds`, or on any check.

use obcheck_logic::range::inside;

use super::dominators::Scoped;
use crate::condition::{Arithmetic, Offset, Range, UNMAPPED_BYTES};
use crate::llvm::{Effort, Opcode, Unit, Value};
use crate::{null_access, witness};

pub const NEAR: Range = (1 - UNMAPPED_BYTES as i128, UNMAPPED_BYTES as i128 - 1);

pub struct Floors {
    unit: Unit,
    null_faults: bool,
    /// A pointer's floor is a positive number that its address is not below. A pointer that has a
    /// floor also lies in user space.
    by_pointer: Scoped<Value, i64>,
    is_verified: bool,
}

impl Floors {
    pub fn new(unit: Unit, is_verified: bool) -> Self {
        Self { unit, null_faults: null_faults(unit), by_pointer: Scoped::default(), is_verified }
    }

    pub fn open(&mut self) {
        self.by_pointer.open();
    }

    pub fn close(&mut self) {
        self.by_pointer.close();
    }

    /// Lemma: if an access at p + d returns, then p + d >= UNMAPPED_BYTES. It needs |d| to be less
    /// than that, so that p itself cannot be null or lie just below the end of the address space.
    pub fn learn_from(&mut self, instruction: Value) {
        for address in addresses_used_by(instruction).filter(|_| self.null_faults) {
            let mut is_news = false;
            for (base, offset) in bases(self.unit, address).take_while(|it| inside(it.1, NEAR)) {
                let floor = UNMAPPED_BYTES - offset.1.max(0) as i64;
                if self.by_pointer.get(&base).is_none_or(|known| known < floor) {
                    self.by_pointer.insert(base, floor);
                    is_news = true;
                }
            }
            if is_news && self.is_verified && !self.is_object(address.object()) {
                witness::of_access(instruction, address);
            }
        }
    }

    /// Lemma: a harmless offset from an address with a floor neither wraps nor reaches null, so it
    /// moves the floor by its least value. A variable or a fresh allocation lies in mapped memory.
    pub fn of(&self, pointer: Value) -> Option<i64> {
        let bytes =
            Offset { scale: 1, index_is_signed: true, is_accessed: false, null_is_valid: false };
        bases(self.unit, pointer).find_map(|(base, offset)| {
            let lowest_object = if self.null_faults { UNMAPPED_BYTES } else { 1 };
            let floor = match self.is_object(base) {
                true => lowest_object,
                false => self.by_pointer.get(&base)?,
            };
            bytes.is_harmless(offset, floor).then(|| floor + offset.0.min(0) as i64)
        })
    }

    fn is_object(&self, base: Value) -> bool {
        let is_global = || base.is_constant() && base.object().is_variable();
        (base.is_whole_object() || is_global()) && self.unit.is_never_null(base)
    }
}

/// Whether the page at null is sure not to be mapped.
pub fn null_faults(unit: Unit) -> bool {
    unit.is_hosted() && !null_access::is_valid(unit)
}

/// Yields the pointer and each base that it is computed from, with the range of the pointer's
/// offset from that base in bytes.
pub fn bases(unit: Unit, pointer: Value) -> impl Iterator<Item = (Value, Range)> {
    // In a block that cannot be reached, an offset may be its own base.
    const LONGEST_CHAIN: usize = 16;
    let back = move |&(address, so_far): &(Value, Range)| {
        let constant = address.is(Opcode::GetElementPtr).then(|| address.constant_offset())?;
        let (constant, terms) =
            constant.map(|it| (it, Vec::new())).or_else(|| address.offset_terms())?;
        let start = Arithmetic::Add.range(so_far, (constant.into(), constant.into()))?;
        let offset = terms.into_iter().try_fold(start, |sum, (index, scale)| {
            let index = unit.range(index, address, true, Effort::Operands)?;
            Arithmetic::Add
                .range(sum, Arithmetic::Multiply.range(index, (scale.into(), scale.into()))?)
        })?;
        Some((address.operand(0), offset))
    };
    std::iter::successors(Some((pointer, (0, 0))), back).take(LONGEST_CHAIN)
}

/// Whether the instruction accesses memory at an offset from the pointer that lies in `near`.
pub fn accesses_near(unit: Unit, instruction: Value, pointer: Value, near: Range) -> bool {
    addresses_used_by(instruction).any(|address| {
        bases(unit, address).take_while(|it| inside(it.1, near)).any(|it| it.0 == pointer)
    })
}

/// The addresses that an instruction cannot get past if nothing is mapped there.
fn addresses_used_by(instruction: Value) -> impl Iterator<Item = Value> {
    let addresses = if instruction.is(Opcode::Load) && is_never_needed(instruction, 4) {
        // The optimiser is about to drop this load, so it will never fault.
        [None, None]
    } else if !instruction.calls_any_intrinsic() {
        [instruction.accessed_address().or_else(|| instruction.indirect_callee()), None]
    } else if ["memcpy", "memmove", "memset"].iter().any(|name| instruction.calls_intrinsic(name))
        && instruction.operand(2).as_i64().is_some_and(|size| size != 0)
    {
        [Some(instruction.operand(0)), Some(instruction.operand(1))]
    } else {
        [None, None]
    };
    addresses.into_iter().flatten().filter(|address| address.ty().is_plain_pointer())
}

/// Whether nothing uses the value but `__builtin_constant_p`, whose operand is not evaluated.
fn is_never_needed(value: Value, depth: u32) -> bool {
    const MOST_USERS: usize = 4;
    let only_asks = |user: Value| {
        user.calls_intrinsic("is.constant")
            || (depth > 0 && user.next().is_some() && is_never_needed(user, depth - 1))
    };
    !value.has_side_effects()
        && value.users().nth(MOST_USERS).is_none()
        && value.users().all(only_asks)
}
