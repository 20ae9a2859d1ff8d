//! Decodes a site.

use super::record::{Class, OperandType, Operation, Shape, Site, VERSION};
use crate::semantic::Semantic;
use crate::table::Fault;

/// A position in a site table. The runtime has only a pointer, and a tool may have a slice.
pub trait Cursor: Copy {
    /// Reads a byte and steps past it.
    fn next_byte(&mut self) -> u8;

    fn back(self, distance: usize) -> Self;
}

/// The site comes from a later release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TooNew {
    Version(u8),
    /// The format is known, but this number for a fault, operation or class is not.
    Number(u8),
}

impl<C: Cursor> Site<C> {
    /// Decodes the site that starts at `start`. Each string comes as a cursor at its first byte.
    pub fn read(start: C) -> Result<Self, TooNew> {
        let mut site = Entry::at(start);
        let version = site.next.next_byte();
        if version != VERSION {
            return Err(TooNew::Version(version));
        }
        let mut scope = Entry::at(site.reference());
        let mut shape = Entry::at(site.reference());
        Ok(Self {
            file: scope.reference(),
            function: scope.reference(),
            line: site.number(),
            column: site.number(),
            shape: Shape {
                fault: shape.one_of(Fault::from_number)?,
                semantic: shape.one_of(Semantic::from_number)?,
                operation: shape.one_of(Operation::from_number)?,
                operands: [shape.operand()?, shape.operand()?],
                type_name: shape.reference(),
            },
        })
    }
}

struct Entry<C> {
    start: C,
    next: C,
}

impl<C: Cursor> Entry<C> {
    fn at(start: C) -> Self {
        Self { start, next: start }
    }

    fn number(&mut self) -> u32 {
        let mut number = 0;
        for shift in (0..u32::BITS).step_by(7) {
            let byte = self.next.next_byte();
            number |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                break;
            }
        }
        number
    }

    fn reference(&mut self) -> C {
        self.start.back(self.number() as usize)
    }

    fn one_of<T>(&mut self, from_number: fn(u8) -> Option<T>) -> Result<T, TooNew> {
        let number = self.next.next_byte();
        from_number(number).ok_or(TooNew::Number(number))
    }

    fn operand(&mut self) -> Result<OperandType, TooNew> {
        Ok(OperandType { class: self.one_of(Class::from_number)?, bits: self.number() })
    }
}
