//! Integers of any width. They are read as streams of parts, so the widest needs no more stack.

use obcheck_abi::site::Class;

use super::natural::{self, Natural};
use crate::text::Text;
use crate::violation::Operand;

/// `left + right` or `left - right`, wrapped to the type of `left`.
#[derive(Clone, Copy)]
pub struct Integer<'a> {
    left: Operand<'a>,
    right: &'a [u64],
    subtract: bool,
}

impl<'a> Integer<'a> {
    pub fn of(operand: Operand<'a>) -> Self {
        Self { left: operand, right: &[], subtract: false }
    }

    pub fn wrapping_sum(left: Operand<'a>, right: Operand<'a>) -> Self {
        Self { left, right: right.parts, subtract: false }
    }

    pub fn wrapping_difference(left: Operand<'a>, right: Operand<'a>) -> Self {
        Self { left, right: right.parts, subtract: true }
    }

    pub fn is_negative(self) -> bool {
        let top = self.parts().last().unwrap_or(0) << self.spare_bits();
        self.left.of_type.class == Class::Signed && top.cast_signed() < 0
    }

    pub fn write(self, text: &mut Text) {
        let negative = self.is_negative();
        let (mut low_parts, mut bits) = ([0; (Natural::BITS / u64::BITS) as usize], 0);
        for (index, part) in self.magnitude(negative).enumerate().filter(|&(_, part)| part != 0) {
            bits = index as u32 * u64::BITS + part.ilog2() + 1;
            if let Some(place) = low_parts.get_mut(index) {
                *place = part;
            }
        }
        if bits > Natural::BITS {
            text.str(if negative { "(a negative number of " } else { "(a number of " });
            text.number(bits).str(" bits)");
            return;
        }
        if negative {
            text.byte(b'-');
        }
        let digits = Natural::from_parts(&low_parts).digits();
        for digit in digits.iter().skip(natural::leading(&digits)) {
            text.byte(b'0' + digit);
        }
    }

    /// How many bits of the last part lie above the type's width.
    fn spare_bits(self) -> u32 {
        self.left.of_type.bits.wrapping_neg() % u64::BITS
    }

    /// Subtracts by adding the complement and one.
    fn parts(self) -> impl Iterator<Item = u64> {
        self.left.parts.iter().enumerate().scan(self.subtract, move |carry, (index, left)| {
            let right = self.right.get(index).copied().unwrap_or(0);
            let sum;
            (sum, *carry) = left.carrying_add(if self.subtract { !right } else { right }, *carry);
            Some(sum)
        })
    }

    fn magnitude(self, negative: bool) -> impl Iterator<Item = u64> {
        self.parts().zip(1..).scan(true, move |carry, (mut part, count)| {
            if negative {
                (part, *carry) = (!part).overflowing_add(u64::from(*carry));
            }
            let is_last = count == self.left.parts.len();
            Some(if is_last { part & u64::MAX >> self.spare_bits() } else { part })
        })
    }
}

#[cfg(test)]
mod tests {
    use obcheck_abi::site::OperandType;

    use super::*;
    use crate::text::written;

    fn operand(class: Class, bits: u32, parts: &[u64]) -> Operand<'_> {
        Operand { of_type: OperandType { class, bits }, parts }
    }

    fn decimal(integer: Integer) -> String {
        written(|text| integer.write(text))
    }

    #[test]
    fn every_width_up_to_128_agrees_with_std() {
        let patterns = [0, 1, u128::MAX, u128::MAX / 3, 1 << 63, 1 << 64, 1 << 127, u128::MAX / 7];
        for bits in 1..=128_u32 {
            let spare = 128 - bits;
            let signed = |value: u128| ((value << spare).cast_signed() >> spare).to_string();
            let parts = |value: u128| {
                [value as u64, (value >> 64) as u64][..bits.div_ceil(64) as usize].to_vec()
            };
            for (a, b) in patterns.iter().flat_map(|&a| patterns.map(|b| (a, b))) {
                let (a_parts, b_parts) = (parts(a), parts(b));
                let unsigned = Integer::of(operand(Class::Unsigned, bits, &a_parts));
                assert_eq!(decimal(unsigned), (a << spare >> spare).to_string());
                let [x, y] = [&a_parts, &b_parts].map(|parts| operand(Class::Signed, bits, parts));
                assert_eq!(decimal(Integer::of(x)), signed(a));
                assert_eq!(decimal(Integer::wrapping_sum(x, y)), signed(a.wrapping_add(b)));
                assert_eq!(decimal(Integer::wrapping_difference(x, y)), signed(a.wrapping_sub(b)));
            }
        }
    }

    #[test]
    fn the_value_decides_between_digits_and_a_size() {
        const ONES: u64 = u64::MAX;
        let wide = |parts: [u64; 5]| decimal(Integer::of(operand(Class::Signed, 300, &parts)));
        assert_eq!(wide([ONES; 5]), "-1");
        assert_eq!(
            wide([ONES, ONES, ONES, ONES, 0]),
            "115792089237316195423570985008687907853269984665640564039457584007913129639935"
        );
        assert_eq!(wide([0, 0, 0, 0, 1]), "(a number of 257 bits)");
        assert_eq!(wide([0, 0, 0, 0, 1 << 43]), "(a negative number of 300 bits)");
    }
}
