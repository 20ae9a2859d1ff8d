//! What a report has said so far.

use obcheck_abi::Fault::{self, *};

use crate::bytes::{Bounded, Search, number};
use crate::frame::{Frame, Merit};
use crate::kind::Sanitizer;

pub const LONGEST_FILE: usize = 1024;
pub const LONGEST_FUNCTION: usize = 256;
pub const LONGEST_MESSAGE: usize = 256;

/// Asks AddressSanitizer whether a byte is out of bounds.
pub type IsPoisoned = fn(usize) -> bool;

pub struct Finding {
    pub sanitizer: Sanitizer,
    pub fault: Fault,
    pub message: Bounded<LONGEST_MESSAGE>,
    pub file: Bounded<LONGEST_FILE>,
    pub function: Bounded<LONGEST_FUNCTION>,
    pub line: u32,
    pub column: u32,
    merit: Merit,
    /// The stack itself has not been looked at yet.
    pub wants_stack: bool,
    /// The report has come to its trace.
    has_trace: bool,
    /// The first stack is that of the operation. Later ones tell the memory's history.
    pub is_past_first_stack: bool,
    is_in_empty_block: bool,
}

impl Finding {
    pub fn new(sanitizer: Sanitizer, fault: Fault, kind: &[u8]) -> Self {
        let mut message = Bounded::EMPTY;
        message.push(kind);
        Self {
            sanitizer,
            fault,
            message,
            file: Bounded::EMPTY,
            function: Bounded::EMPTY,
            line: 0,
            column: 0,
            merit: Merit::Missing,
            wants_stack: true,
            has_trace: false,
            is_past_first_stack: false,
            is_in_empty_block: false,
        }
    }

    /// The fault that fits best, once the whole report has been read.
    pub fn final_fault(&self) -> Fault {
        if self.is_in_empty_block { AddressZeroSize } else { self.fault }
    }

    pub fn read(&mut self, line: &[u8], is_poisoned: IsPoisoned) {
        match Frame::parse(line) {
            Some(_) if self.is_past_first_stack => {}
            Some(frame) => {
                if !self.has_trace {
                    self.refine_deletion(frame.function);
                }
                self.has_trace = true;
                self.take_if_better(&frame);
            }
            None if !self.has_trace && !line.is_empty() => self.read_access(line),
            None => {
                self.is_past_first_stack = true;
                self.read_history(line.trim_ascii(), is_poisoned);
            }
        }
    }

    fn read_access(&mut self, line: &[u8]) {
        if line.has(" of size ") {
            self.message.push(b": ").push(line.trim_ascii().before(" by ").before(" thread T"));
        }
    }

    /// Takes a frame of the running stack. One without a line may be the bridge's own, so that case is
    /// left to the report's trace.
    pub fn read_live_frame(&mut self, frame: &Frame) {
        if self.merit == Merit::Missing {
            self.refine_deletion(frame.function);
        }
        if frame.merit >= Merit::SystemHeader {
            self.take_if_better(frame);
        }
    }

    pub fn is_in_own_source(&self) -> bool {
        self.merit == Merit::OwnSource
    }

    fn refine_deletion(&mut self, function: &[u8]) {
        if function.starts_with(b"operator delete") {
            self.fault = match (self.fault, function.has("[]")) {
                (AddressOther, false) => AddressDelete,
                (AddressOther, true) => AddressDeleteArray,
                (AddressDeleteType, true) => AddressDeleteArrayType,
                (other, _) => other,
            };
        }
    }

    fn take_if_better(&mut self, frame: &Frame) {
        if frame.merit > self.merit {
            self.file.clear().push(frame.file);
            self.function.clear().push(frame.function);
            (self.line, self.column, self.merit) = (frame.line, frame.column, frame.merit);
        }
    }

    fn read_history(&mut self, line: &[u8], is_poisoned: IsPoisoned) {
        match self.fault {
            // An allocation of no bytes gets one byte, which is poisoned. A freed byte is poisoned
            // too, so a freed block is no evidence of an empty allocation.
            AddressOverrun if line.starts_with(b"freed by ") => self.is_in_empty_block = false,
            AddressOverrun if !line.has(" bytes before ") => {
                if let Some((_, range)) = line.around(" 1-byte region [0x") {
                    self.is_in_empty_block = number(range.before(","), 16).is_some_and(is_poisoned);
                }
            }
            MemoryUninitialized if line.ends_with(b" destroyed") => {
                self.fault = MemoryDestroyed;
                self.message.push(b" of a destroyed object");
            }
            MemoryUninitialized if line.ends_with(b" by a heap deallocation") => {
                self.fault = MemoryDangling;
                self.message.push(b" of freed memory");
            }
            _ => {}
        }
    }
}
