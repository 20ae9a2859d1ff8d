//! Locates the division and the shifts of vectors, and the division of complex integers.

use obcheck_front::Skip;

use super::inserter::{Inserter, Located};
use super::integers::{DIVISIONS, SHIFTS, resized, with_right_operand};
use super::marked::Marked;
use super::marker::NumberMarker;
use crate::checks::{division, lanes};
use crate::llvm::{Opcode, Value};

pub fn division(inserter: &mut Inserter, marked: &Marked, marker: &NumberMarker) -> Located {
    let (instruction, opcode) = with_right_operand(marker.carrier, &DIVISIONS)?;
    let mut guard = inserter.guard(instruction, &marked.origin);
    let replacement = lanes::division(&mut guard, opcode, instruction.operand(0), marker.operand());
    replacement.into_iter().for_each(|it| instruction.replace_and_erase(it));
    Ok(())
}

pub fn shift(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    bits: u32,
    count_is_signed: bool,
) -> Located {
    let (instruction, opcode) = with_right_operand(resized(marker.carrier, bits)?, &SHIFTS)?;
    let mut guard = inserter.guard(instruction, &marked.origin);
    let counts = (marker.operand(), count_is_signed);
    let replacement = lanes::shift(&mut guard, opcode, instruction.operand(0), counts);
    replacement.into_iter().for_each(|it| instruction.replace_and_erase(it));
    Ok(())
}

/// Clang computes (a + bi) / (c + di) as (ac + bd) / n and (bc - ad) / n, where n = cc + dd. The
/// marker is on c.
pub fn complex_division(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
) -> Located {
    let real = marker.carrier;
    let is_square = |it: &Value| it.is(Opcode::Mul) && it.operands().all(|factor| factor == real);
    let norm = real.users().find(is_square).and_then(Value::only_user).ok_or(Skip::Unrecognised)?;
    let is_division = |it: &Value| it.is(Opcode::SDiv) || it.is(Opcode::UDiv);
    let first = norm.following().find(is_division).ok_or(Skip::Unrecognised)?;
    let second = first.following().find(is_division).ok_or(Skip::Unrecognised)?;
    let real_of_dividend = first.operand(0).operand(0).operand(0);
    let mut guard = inserter.guard(first, &marked.origin);
    let opcode = first.opcode().ok_or(Skip::Unrecognised)?;
    let numerators = [first.operand(0), second.operand(0)];
    if let Some(parts) = division::complex(&mut guard, opcode, real_of_dividend, numerators, norm) {
        first.replace_and_erase(parts[0]);
        second.replace_and_erase(parts[1]);
    }
    Ok(())
}
