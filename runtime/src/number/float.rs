//! Floating-point numbers of every format, in integer arithmetic.

use obcheck_abi::site::Class;

use super::natural::{self, Digits, Natural};
use crate::text::Text;
use crate::violation::Operand;

/// Numbers whose first digit has a power of ten in this range are written without an exponent.
const POSITIONAL: core::ops::Range<i32> = -4..20;

/// Only PowerPC has a format made of two doubles, so other targets leave out the code for it.
const HAS_DOUBLE_DOUBLE: bool = cfg!(any(test, target_arch = "powerpc", target_arch = "powerpc64"));

pub struct Float {
    negative: bool,
    magnitude: Magnitude,
    /// The bits of the format's significand.
    precision: u32,
}

#[derive(Clone, Copy)]
enum Magnitude {
    /// `significand * 2^exponent`
    Finite {
        significand: u128,
        exponent: i32,
    },
    Infinite,
    NotANumber,
}

impl Float {
    pub fn of(operand: Operand) -> Option<Self> {
        let bits = operand.parts.iter().rev().fold(0, |bits, &part| bits << 64 | u128::from(part));
        let (exponent_bits, precision) = match (operand.of_type.class, operand.of_type.bits) {
            (Class::Ieee, 16) => (5, 11),
            (Class::Ieee, 32) => (8, 24),
            (Class::Ieee, 64) => (11, 53),
            (Class::Ieee, 128) => (15, 113),
            (Class::BrainFloat, _) => (8, 8),
            (Class::X87, _) => {
                // Without its explicit integer bit, the format is like the others.
                return Some(Self::ieee(bits >> 64 << 63 | bits & ((1 << 63) - 1), 15, 64));
            }
            (Class::DoubleDouble, _) if HAS_DOUBLE_DOUBLE => {
                return Some(Self::ieee(bits, 11, 53).plus(Self::ieee(bits >> 64, 11, 53)));
            }
            _ => return None,
        };
        Some(Self::ieee(bits, exponent_bits, precision))
    }

    fn ieee(bits: u128, exponent_bits: u32, precision: u32) -> Self {
        let fraction_bits = precision - 1;
        let fraction = bits & ((1 << fraction_bits) - 1);
        let all_ones = (1 << exponent_bits) - 1;
        let biased = (bits >> fraction_bits) as i32 & all_ones;
        let magnitude = match (biased == all_ones, fraction) {
            (true, 0) => Magnitude::Infinite,
            (true, _) => Magnitude::NotANumber,
            (false, _) => Magnitude::Finite {
                significand: fraction | u128::from(biased != 0) << fraction_bits,
                exponent: biased.max(1) - all_ones / 2 - fraction_bits as i32,
            },
        };
        Self { negative: bits >> (fraction_bits + exponent_bits) & 1 != 0, magnitude, precision }
    }

    /// Adds the smaller double of a pair. The sum keeps more bits than the printed digits need.
    fn plus(mut self, small: Self) -> Self {
        const EXTRA_BITS: i32 = 70;
        if let Magnitude::Finite { significand, exponent } = &mut self.magnitude
            && let Magnitude::Finite { significand: tail, exponent: lower } = small.magnitude
        {
            let tail = (tail << EXTRA_BITS).unbounded_shr(exponent.abs_diff(lower));
            let head = *significand << EXTRA_BITS;
            *significand =
                if self.negative == small.negative { head + tail } else { head.abs_diff(tail) };
            *exponent -= EXTRA_BITS;
        }
        Self { precision: 2 * self.precision, ..self }
    }

    pub fn write(&self, text: &mut Text) {
        let sign = if self.negative { "-" } else { "" };
        match self.magnitude {
            Magnitude::NotANumber => _ = text.str("nan"),
            Magnitude::Infinite => _ = text.str(sign).str("inf"),
            Magnitude::Finite { significand: 0, .. } => _ = text.str(sign).str("0"),
            Magnitude::Finite { significand, exponent } => {
                let mut decimal = Decimal::new(significand, exponent);
                // One more than C's *_DIG, which is (precision - 1) * log10(2), rounded down.
                let significant = (self.precision as i32 - 1) * 30_103 / 100_000 + 1;
                // Printing the whole integer part and one more digit shows on which side of an
                // integer type's limit the value lies.
                let highest = decimal.highest_power();
                let lowest = highest + 1 - significant;
                decimal.round(if POSITIONAL.contains(&highest) { lowest.min(-1) } else { lowest });
                decimal.write(text.str(sign));
            }
        }
    }
}

/// A number that is not zero: `digits * 10^exponent`.
struct Decimal {
    digits: Digits,
    exponent: i32,
}

impl Decimal {
    /// Trades the powers of two for powers of ten, one at a time. A step that cannot be exact keeps
    /// 248 bits, so the error of even 20,000 steps stays far below the last digit that is written.
    fn new(significand: u128, mut twos: i32) -> Self {
        let mut number = Natural::from_parts(&[significand as u64, (significand >> 64) as u64]);
        let mut tens = 0;
        while twos != 0 {
            match (twos > 0, number.has_room()) {
                (true, true) => number.multiply(2),
                // 2 = 10 / 5
                (true, false) => {
                    number.divide::<5>();
                    tens += 1;
                }
                // 1 / 2 = 5 / 10
                (false, true) => {
                    number.multiply(5);
                    tens -= 1;
                }
                (false, false) => _ = number.divide::<2>(),
            }
            twos -= twos.signum();
        }
        Self { digits: number.digits(), exponent: tens }
    }

    fn highest_power(&self) -> i32 {
        self.exponent + (self.digits.len() - 1 - natural::leading(&self.digits)) as i32
    }

    fn lowest_power(&self) -> i32 {
        self.exponent + self.digits.iter().rev().take_while(|&&digit| digit == 0).count() as i32
    }

    fn digit(&self, power: i32) -> u8 {
        let place = usize::try_from(power - self.exponent).ok();
        place.and_then(|place| self.digits.iter().nth_back(place)).map_or(0, |&digit| digit)
    }

    /// Rounds to a multiple of `10^lowest`, with halves going up.
    fn round(&mut self, lowest: i32) {
        let mut carry = self.digit(lowest - 1) >= 5;
        for (digit, power) in self.digits.iter_mut().rev().zip(self.exponent..) {
            if power < lowest {
                *digit = 0;
            } else if carry {
                carry = *digit == 9;
                *digit = if carry { 0 } else { *digit + 1 };
            }
        }
    }

    fn write(&self, text: &mut Text) {
        let (highest, lowest) = (self.highest_power(), self.lowest_power());
        let units = if POSITIONAL.contains(&highest) { 0 } else { highest };
        for power in (lowest.min(units)..highest.max(units) + 1).rev() {
            if power == units - 1 {
                text.byte(b'.');
            }
            text.byte(b'0' + self.digit(power));
        }
        if units != 0 {
            text.str(if units < 0 { "e-" } else { "e+" }).number(units.unsigned_abs());
        }
    }
}

#[cfg(test)]
mod tests {
    use obcheck_abi::site::OperandType;

    use super::*;
    use crate::text::written;

    fn decimal(class: Class, bits: u32, parts: &[u64]) -> String {
        let float = Float::of(Operand { of_type: OperandType { class, bits }, parts }).unwrap();
        written(|text| float.write(text))
    }

    fn double(value: f64) -> String {
        decimal(Class::Ieee, 64, &[value.to_bits()])
    }

    #[test]
    fn doubles_read_as_they_are_written() {
        for text in [
            "0",
            "-0",
            "1",
            "0.1",
            "-1.5",
            "0.0001",
            "1e-5",
            "300.25",
            "2147483648.5",
            "1e+20",
            "1e+100",
            "-1.25e+300",
            "18446744073709551616",
            "4.940656458412465e-324",
            "inf",
            "-inf",
            "nan",
        ] {
            assert_eq!(double(text.parse().unwrap()), text);
        }
    }

    #[test]
    fn large_and_small_doubles_agree_with_std() {
        let mut bits = 1_u64;
        for _ in 0..2000 {
            bits = bits.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1);
            let value = f64::from_bits(bits);
            if value.is_finite() && !(1e-5..1e20).contains(&value.abs()) {
                let expected = format!("{value:.15e}");
                let (digits, exponent) = expected.split_once('e').unwrap();
                let digits = digits.trim_end_matches('0').trim_end_matches('.');
                assert_eq!(double(value).replace('+', ""), format!("{digits}e{exponent}"));
            }
        }
    }

    #[test]
    fn narrow_formats_keep_their_integer_part_and_ignore_upper_bits() {
        let single = |value: f32| decimal(Class::Ieee, 32, &[!0 << 32 | value.to_bits() as u64]);
        assert_eq!(single(2147483648.0), "2147483648");
        assert_eq!(single(8388607.5), "8388607.5");
        assert_eq!(single(256.1), "256.1");
        assert_eq!(single(1e30), "1e+30");
        assert_eq!(single(1e22), "1e+22");
        assert_eq!(decimal(Class::Ieee, 16, &[0xffff_7bff]), "65504");
        assert_eq!(decimal(Class::BrainFloat, 16, &[0xc020]), "-2.5");
    }

    #[test]
    fn wide_formats_reach_their_limits() {
        assert_eq!(decimal(Class::X87, 80, &[!0, 0xabcd_403e]), "18446744073709551615");
        assert_eq!(decimal(Class::X87, 80, &[!0, 0x7ffe]), "1.189731495357231765e+4932");
        assert_eq!(decimal(Class::X87, 80, &[1 << 63, 0xffff]), "-inf");
        assert_eq!(decimal(Class::Ieee, 128, &[0, 0x3fff << 48]), "1");
        let least = "6.475175119438025110924438958227647e-4966";
        assert_eq!(decimal(Class::Ieee, 128, &[1, 0]), least);
    }

    #[test]
    fn both_doubles_of_a_pair_count() {
        let pair = |parts: [f64; 2]| decimal(Class::DoubleDouble, 128, &parts.map(f64::to_bits));
        assert_eq!(pair([2_f64.powi(64), -0.5]), "18446744073709551615.5");
        assert_eq!(pair([-(2_f64.powi(63)), -1.0]), "-9223372036854775809");
        assert_eq!(pair([3.0, 0.0]), "3");
    }
}
