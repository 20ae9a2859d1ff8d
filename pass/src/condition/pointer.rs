//! The tests of the conditions on pointers. Addresses are compared as 64-bit numbers.

use obcheck_logic::range::{Arithmetic, Range};
use serde::{Deserialize, Serialize};

use super::arithmetic;
use crate::llvm::{Builder, IntPredicate, Opcode, Value};

/// Linux maps nothing this near to null, on either side, unless a program asks for that address.
pub const UNMAPPED_BYTES: i64 = 32 << 10;

/// No address in user space is this near the end of the address space, even after a chain of such
/// steps.
const LONGEST_HARMLESS_STEP: i128 = 1 << 56;

/// Describes the address `base + index * scale`, where the index has 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Offset {
    /// The size of an element in bytes, which is negated if the index is subtracted.
    pub scale: i64,
    pub index_is_signed: bool,
    /// Whether the result is accessed. If so, the null check of that access reports a null base.
    pub is_accessed: bool,
    /// Zero is an address like any other, as with `-fno-delete-null-pointer-checks`.
    pub null_is_valid: bool,
}

/// Two objects that must not overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Extents {
    pub sizes: [u64; 2],
    pub may_coincide: bool,
}

fn address(builder: &Builder, pointer: Value) -> Value {
    builder.cast(Opcode::PtrToInt, pointer, builder.integer_type(64))
}

pub(super) fn is_misaligned(builder: &Builder, pointer: Value, alignment: u64) -> Value {
    let address = address(builder, pointer);
    let low_bits = builder.and(address, address.ty().constant((alignment - 1).into()));
    builder.compare(IntPredicate::NE, low_bits, address.ty().zero())
}

impl Offset {
    /// No object is larger than half the address space, so a larger offset is a violation in itself.
    /// A smaller one wraps exactly if the result lies on the other side of the base than its sign says.
    pub(super) fn wraps(self, builder: &Builder, base: Value, index: Value) -> Value {
        use IntPredicate::{EQ, NE, SLT, UGE, UGT, ULE};
        let (base, ty) = (address(builder, base), index.ty());
        let most = i128::from(i64::MAX / self.scale.abs());
        // A negative `int` that has become an unsigned index is huge.
        let narrow = Some(index)
            .filter(|it| it.is(Opcode::ZExt) || (it.is(Opcode::SExt) && self.index_is_signed));
        let is_small = narrow.is_some_and(|narrow| 1 << narrow.operand(0).bits() <= most);
        let too_large = match self.index_is_signed {
            _ if is_small || (self.index_is_signed && self.scale.abs() == 1) => {
                builder.boolean(false)
            }
            true => {
                builder.compare(UGT, builder.add(index, ty.constant(most)), ty.constant(2 * most))
            }
            false => builder.compare(UGT, index, ty.constant(most)),
        };
        let bytes = builder.binary(Opcode::Mul, index, ty.constant(self.scale.into()));
        let tests_null = !self.is_accessed && !self.null_is_valid;
        if let Some(bytes) = bytes.as_i64().filter(|&bytes| bytes != 0 && tests_null) {
            // Forwards, the base must lie in 1..2^64 - bytes. Backwards, it must exceed -bytes.
            let beyond = match bytes > 0 {
                true => builder.compare(
                    UGE,
                    builder.sub(base, ty.constant(1)),
                    ty.constant((!bytes).into()),
                ),
                false => builder.compare(ULE, base, ty.constant(-i128::from(bytes))),
            };
            return builder.or(too_large, beyond);
        }

        // The back end would turn a comparison into this intrinsic too, but it would start on the
        // whole function again each time.
        let sum = arithmetic::with_overflow(builder, Arithmetic::Add, false, base, bytes);
        let (result, carries) = (builder.extract(sum, 0), builder.extract(sum, 1));
        let is_forwards =
            narrow.is_some_and(|narrow| narrow.is(Opcode::ZExt)) || !self.index_is_signed;
        let wrapped = match (is_forwards, self.scale > 0) {
            (true, true) => carries,
            (true, false) => builder.compare(UGT, result, base),
            (false, _) => builder.xor(carries, builder.compare(SLT, bytes, ty.zero())),
        };
        let wrapped = builder.or(too_large, wrapped);
        if self.null_is_valid {
            return wrapped;
        } else if self.is_accessed {
            return builder.and(wrapped, builder.compare(NE, base, ty.zero()));
        }
        // Null plus zero is null. Any other way from or to null is a violation.
        let is_null = |value| builder.compare(EQ, value, ty.zero());
        builder.or(wrapped, builder.xor(is_null(base), is_null(result)))
    }

    /// Whether no such index can make an address wrap or reach null, if that address is `floor` or
    /// more and lies in user space.
    pub fn is_harmless(self, index: Range, floor: i64) -> bool {
        let bytes = (self.scale.into(), self.scale.into());
        Arithmetic::Multiply.fits(index, bytes, (1 - i128::from(floor), LONGEST_HARMLESS_STEP))
    }

    /// Whether `instruction` computes this offset.
    pub fn is_computed_by(self, instruction: Value, base: Value, index: Value) -> bool {
        let terms =
            instruction.is(Opcode::GetElementPtr).then(|| instruction.offset_terms()).flatten();
        let expected = match index.as_i64() {
            Some(index) => (index.wrapping_mul(self.scale), Vec::new()),
            None => (0, vec![(index, self.scale)]),
        };
        terms == Some(expected) && instruction.operand(0) == base
    }
}

impl Extents {
    /// [a, a + m) meets [b, b + n)  <=>  -n < b - a < m  <=>  b - a + n - 1 < m + n - 1, unsigned.
    pub(super) fn overlap(self, builder: &Builder, first: Value, second: Value) -> Value {
        let distance = builder.sub(address(builder, second), address(builder, first));
        let (ty, [m, n]) = (distance.ty(), self.sizes.map(i128::from));
        let shifted = builder.add(distance, ty.constant(n - 1));
        let meets = builder.compare(IntPredicate::ULT, shifted, ty.constant(m + n - 1));
        match self.may_coincide {
            true => builder.and(meets, builder.compare(IntPredicate::NE, distance, ty.zero())),
            false => meets,
        }
    }
}

/// Builds the test that an access leaves its object. Compared as unsigned, a negative offset lies
/// beyond any object. An access of zero bytes never fails.
pub(super) fn leaves_object(builder: &Builder, size: Value, offset: Value, room: Value) -> Value {
    let starts_outside = builder.compare(IntPredicate::UGT, offset, room);
    let ends_outside = builder.compare(IntPredicate::ULT, builder.sub(room, offset), size);
    builder.and(
        builder.or(starts_outside, ends_outside),
        builder.compare(IntPredicate::NE, size, size.ty().zero()),
    )
}

/// One range starts inside the other  <=>  0 < b - a < m or 0 < a - b < n, unsigned.
pub(super) fn overlap_in_part(builder: &Builder, operands: &[Value]) -> Value {
    let distance = builder.sub(address(builder, operands[1]), address(builder, operands[0]));
    let (zero, is_less) = (distance.ty().zero(), |a, b| builder.compare(IntPredicate::ULT, a, b));
    builder.and(
        builder
            .or(is_less(distance, operands[2]), is_less(builder.sub(zero, distance), operands[3])),
        builder.compare(IntPredicate::NE, distance, zero),
    )
}
