//! Just enough arithmetic on 256 bits to find decimal digits.

/// The least significant limb comes first. Limbs of 64 bits would need a 128-bit division routine.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Natural([u32; 8]);

/// Room for the decimal digits of any `Natural`, and a zero before them.
pub type Digits = [u8; 79];

impl Natural {
    pub const BITS: u32 = 256;

    /// Takes the first four parts, the least significant first.
    pub fn from_parts(parts: &[u64]) -> Self {
        let mut natural = Self::default();
        for (limbs, &part) in natural.0.as_chunks_mut().0.iter_mut().zip(parts) {
            *limbs = [part as u32, (part >> 32) as u32];
        }
        natural
    }

    /// Whether it can be multiplied by up to 16.
    pub fn has_room(&self) -> bool {
        self.0[7].leading_zeros() >= 4
    }

    pub fn multiply(&mut self, factor: u32) {
        let mut carry = 0;
        for limb in &mut self.0 {
            (*limb, carry) = limb.carrying_mul(factor, carry);
        }
    }

    /// Divides in place, and returns the remainder.
    pub fn divide<const DIVISOR: u64>(&mut self) -> u8 {
        let mut remainder = 0;
        for limb in self.0.iter_mut().rev() {
            let dividend = remainder << 32 | u64::from(*limb);
            (*limb, remainder) = ((dividend / DIVISOR) as u32, dividend % DIVISOR);
        }
        remainder as u8
    }

    /// The values of the digits, the most significant first, with zeros in front.
    pub fn digits(mut self) -> Digits {
        let mut digits = [0; _];
        for digit in digits.iter_mut().rev() {
            if self == Self::default() {
                break;
            }
            *digit = self.divide::<10>();
        }
        digits
    }
}

/// The index of the first digit that is not zero, or else of the last.
pub fn leading(digits: &Digits) -> usize {
    digits.iter().position(|&digit| digit != 0).unwrap_or(digits.len() - 1)
}
