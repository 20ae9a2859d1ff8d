//! Writes operands in decimal.

mod float;
mod integer;
mod natural;

pub use integer::Integer;
use obcheck_abi::site::Class;

use crate::text::Text;
use crate::violation::Operand;
use float::Float;

pub fn write(text: &mut Text, operand: Operand) {
    if matches!(operand.of_type.class, Class::Signed | Class::Unsigned) {
        Integer::of(operand).write(text);
    } else if let Some(float) = Float::of(operand) {
        float.write(text);
    } else {
        text.str("a value");
    }
}
