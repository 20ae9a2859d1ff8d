//! Turns what checked code passes into safe values.
//!
//! A `Pointer` and a `RawViolation` are only ever made by C code, and the ABI guarantees that they
//! are valid.

#![allow(unsafe_code)]

use core::ffi::{CStr, c_char};
use core::slice;

use obcheck_abi::site::callee::{
    NAME_FOLLOWS, PAGE, TAG_DISTANCE, TAG_WITH_HASH, TAG_WITHOUT_HASH,
};
use obcheck_abi::site::{
    Class, Cursor, LONGEST_TYPE_NAME, NO_OBJECT, OperandType, Operation, Shape, Site, TooNew,
    VERSION,
};
use obcheck_abi::token::Verdict;
use obcheck_abi::{Fault, Semantic};

use crate::text::{Text, take_until};
use crate::violation::{Callee, Operand, Violation};
use crate::{os, stderr};

/// A pointer into the site table of a loaded object.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Pointer(*const u8);

impl Cursor for Pointer {
    fn next_byte(&mut self) -> u8 {
        // SAFETY: `Site::read` follows the format, and stops at a version that it does not know.
        let byte = unsafe { self.0.read() };
        self.0 = self.0.wrapping_add(1);
        byte
    }

    fn back(self, distance: usize) -> Self {
        Self(self.0.wrapping_sub(distance))
    }

    fn empty() -> Self {
        Self(c"".as_ptr().cast())
    }
}

impl Pointer {
    pub fn read_site(self) -> Site<Self> {
        Site::read(self).unwrap_or_else(|too_new| refuse(too_new))
    }

    #[inline(never)]
    fn copy_to(&self, field: &mut &[u8]) {
        *field = self.string();
    }

    /// Reads one of the strings of a `Site`.
    #[inline(never)]
    pub fn string<'a>(self) -> &'a [u8] {
        // SAFETY: a site's strings end with a zero, and its object is loaded while its code runs.
        unsafe { CStr::from_ptr(self.0.cast()) }.to_bytes()
    }
}

/// Ends the program when a record cannot be read. The record might say enforce, so it is not safe
/// to go on.
#[cold]
fn refuse(too_new: TooNew) -> ! {
    stderr::line(&|text| {
        text.str("obcheck: a check failed in code from a newer obcheck (");
        match too_new {
            TooNew::Version(version) => text.str("ABI version ").number(version.into()),
            TooNew::Number(number) => text.str("unknown code ").number(number.into()),
        };
        text.str(") than this runtime (ABI version ").number(VERSION.into());
        text.str("); link the program with the newer runtime");
    });
    os::abort()
}

/// `struct obcheck_violation` in `c/internal.h`.
#[repr(C)]
pub struct RawViolation {
    site: Pointer,
    words: [u64; 2],
    /// The buffer for the message, which stays empty until the handler asks for it.
    comment: *mut u8,
    comment_capacity: usize,
    return_address: usize,
    /// What `caller::find` has returned, or the empty string.
    caller: Pointer,
    pub hits: u64,
    pub semantic: Semantic,
}

impl RawViolation {
    #[inline(never)]
    pub fn site(&self) -> Site<Pointer> {
        let mut site = self.site.read_site();
        let shape = &mut site.shape;
        if let Some(verdict) = self.verdict(shape).filter(|_| shape.operation != Operation::Other) {
            shape.fault = verdict.reason.fault(shape.operation);
        }
        site
    }

    fn verdict(&self, shape: &Shape<Pointer>) -> Option<Verdict> {
        Verdict::decode(self.words[0]).filter(|_| shape.operands[0].class == Class::Token)
    }

    /// Whether the next violation at the same site may be of another check.
    pub fn has_varying_fault(&self) -> bool {
        self.verdict(&self.site().shape).is_some()
    }

    pub fn site_address(&self) -> usize {
        self.site.0.addr()
    }

    /// An address in the program or library that has the violation. A sanitizer's site is on the stack.
    pub fn module_address(&self) -> usize {
        if self.site().shape.fault.is_bridged() { self.return_address } else { self.site_address() }
    }

    pub fn set_caller(&mut self, caller: &'static CStr) {
        self.caller = Pointer(caller.as_ptr().cast());
    }

    pub fn decode(&self) -> Violation<'_> {
        // Filling in one field at a time takes half the code of building the whole at once.
        let site = &self.site();
        let Site { shape, context, .. } = site;
        let mut violation = Violation::of(shape.fault);
        (violation.line, violation.column) = (site.line, site.column);
        (violation.semantic, violation.operation) = (self.semantic, shape.operation);
        site.file.copy_to(&mut violation.file);
        site.function.copy_to(&mut violation.function);
        shape.type_name.copy_to(&mut violation.type_name);
        context.class.copy_to(&mut violation.context.class);
        context.member.copy_to(&mut violation.context.member);
        context.macro_operation.copy_to(&mut violation.context.macro_operation);
        context.system_paths.copy_to(&mut violation.context.system_paths);
        let mut caller = self.caller.string();
        violation.caller.function = take_until(&mut caller, b'\n');
        violation.caller.location = take_until(&mut caller, b'\n');
        violation.caller.build_id = caller;
        for (index, operand) in violation.operands.iter_mut().enumerate() {
            *operand = self.operand(shape.operands[index], &self.words[index]);
        }
        violation.found_type = self.found_type(shape.operands[0]);
        violation.callee = self.callee(shape);
        if let Some(Verdict { place: place @ 1.., .. }) = self.verdict(shape) {
            Pointer(place as *const u8).copy_to(&mut violation.freed_at);
        }
        violation
    }

    fn operand<'a>(&'a self, of_type: OperandType, word: &'a u64) -> Operand<'a> {
        let parts = if of_type.class == Class::Absent {
            &[]
        } else if of_type.is_passed_by_address() {
            let count = of_type.bits.div_ceil(u64::BITS) as usize;
            // SAFETY: the word is the address of that many parts, in the checked code's frame.
            unsafe { slice::from_raw_parts(*word as *const u64, count) }
        } else {
            slice::from_ref(word)
        };
        Operand { of_type, parts }
    }

    fn callee(&self, shape: &Shape<Pointer>) -> Callee<'_> {
        let (first, code) = (shape.operands[0], self.words[0] as usize);
        if first == NAME_FOLLOWS {
            let next = shape.type_name.0.wrapping_add(shape.type_name.string().len() + 1);
            return Callee { name: Pointer(next).string(), type_name: &[] };
        }
        let has_code = shape.fault == Fault::FunctionType && first.class == Class::Address;
        if !has_code || code % PAGE < TAG_DISTANCE {
            return Callee::default();
        }
        let tag = (code - TAG_DISTANCE) as *const u8;
        // SAFETY: the check has just read a signature from this page.
        if !matches!(unsafe { tag.cast::<[u8; 4]>().read() }, TAG_WITH_HASH | TAG_WITHOUT_HASH) {
            return Callee::default();
        }
        // SAFETY: the tag says that a description and its length stand before it.
        let mut rest = unsafe {
            let length = usize::from(tag.sub(1).read());
            slice::from_raw_parts(tag.sub(1 + length), length)
        };
        Callee { name: take_until(&mut rest, 0), type_name: rest }
    }

    fn found_type(&self, of_type: OperandType) -> &[u8] {
        let address = self.words[0] as usize;
        if of_type.class != Class::TypeName || address <= NO_OBJECT as usize {
            return &[];
        }
        // SAFETY: such a word is the address of a C string, in the data of a loaded class.
        let name = unsafe { CStr::from_ptr(address as *const c_char) }.to_bytes();
        name.get(..LONGEST_TYPE_NAME).unwrap_or(name)
    }

    /// The comment, which `fill` writes the first time.
    pub fn comment_or_fill(&self, fill: impl FnOnce(&mut Text)) -> *const c_char {
        // SAFETY: the dispatcher initialises the first byte.
        if unsafe { self.comment.read() } == 0 {
            // SAFETY: the buffer has this capacity, and no pointer to it has been handed out yet.
            let buffer = unsafe {
                self.comment.write_bytes(0, self.comment_capacity);
                slice::from_raw_parts_mut(self.comment, self.comment_capacity - 1)
            };
            fill(&mut Text::new(buffer));
        }
        self.comment.cast()
    }
}
