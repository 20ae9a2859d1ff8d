//! Finds the call of the C library that a marker follows, and its arguments.
//!
//! The plugin leaves the call as it is, so CodeGen may have made an intrinsic or a fortified call of it.

use obcheck_front::Skip;
use obcheck_front::library::functions::{Argument, Buffer, Function};
use obcheck_front::operation::BufferCall;

use crate::insert::marker;
use crate::llvm::{Opcode, Value};

pub struct Call {
    pub instruction: Value,
    pub row: &'static Function,
    described: BufferCall,
}

impl Call {
    pub fn before(marker: Value, described: BufferCall) -> Result<Self, Skip> {
        // An invoke ends the block before, and other markers stand in blocks of their own.
        let earlier = marker.block().only_predecessor().map(|block| block.terminator());
        let earlier = earlier.into_iter().flat_map(|end| [end].into_iter().chain(end.preceding()));
        let is_call = |it: &Value| it.callee().is_some() && marker::number(*it).is_none();
        let instruction = marker.preceding().chain(earlier).find(is_call);
        let call = Self {
            instruction: instruction.ok_or(Skip::Unrecognised)?,
            row: described.row(),
            described,
        };
        let is_plain = |buffer: Buffer| call.argument(buffer.argument).ty().is_plain_pointer();
        if !call.is_intrinsic() && !call.callee_has(call.row.name) {
            Err(Skip::Unrecognised)
        } else if !call.row.buffers().all(is_plain) {
            Err(Skip::AddressSpace)
        } else {
            Ok(call)
        }
    }

    /// Whether the name of the function that is called has this in it.
    pub fn callee_has(&self, part: &str) -> bool {
        let has = |callee: Value| callee.name().windows(part.len()).any(|it| it == part.as_bytes());
        self.instruction.callee().is_some_and(has)
    }

    pub fn is_intrinsic(&self) -> bool {
        ["memcpy", "memmove", "memset"].iter().any(|name| self.instruction.calls_intrinsic(name))
    }

    /// Where the instruction has an argument of the source's.
    pub fn position(&self, argument: Argument) -> u32 {
        let passed_sizes = self.described.passes_sizes & ((1 << argument) - 1);
        match (self.row.name, argument) {
            _ if !self.is_intrinsic() => u32::from(argument) + passed_sizes.count_ones(),
            ("bcopy", 0) => 1,
            ("bcopy", 1) => 0,
            ("bzero", 1) => 2,
            _ => argument.into(),
        }
    }

    pub fn argument(&self, argument: Argument) -> Value {
        self.instruction.operand(self.position(argument))
    }

    /// The bytes of one of the buffer's characters.
    pub fn width(&self, buffer: Buffer) -> i128 {
        if buffer.is_wide { self.described.wide_bytes.into() } else { 1 }
    }

    /// The alignment on which an intrinsic relies. It is zero for any other call.
    pub fn trusted_alignment(&self, buffer: Buffer) -> u64 {
        let slot = self.instruction.value_slots().nth(self.position(buffer.argument) as usize + 1);
        slot.filter(|_| self.is_intrinsic()).and_then(|it| it.get("align")).unwrap_or(0)
    }

    /// Makes a plain call of an invoke. No function that copies can throw.
    pub fn forbid_unwinding(&mut self) {
        if self.instruction.is(Opcode::Invoke) {
            self.instruction = self.instruction.into_call().0;
        }
    }
}
