//! Writes operands in decimal, and addresses in hexadecimal.

mod float;
mod integer;
mod natural;
pub mod type_name;

pub use integer::Integer;
use obcheck_abi::site::Class;

use crate::text::Text;
use crate::violation::Operand;
use float::Float;

pub fn write(text: &mut Text, operand: Operand) {
    if operand.is_integer() {
        Integer::of(operand).write(text);
    } else if matches!(operand.of_type.class, Class::Address | Class::Element) {
        text.str("0x").hexadecimal(operand.address());
    } else if let Some(float) = Float::of(operand) {
        float.write(text);
    } else {
        text.str("a value");
    }
}
