//! The functions that the Clang plugin calls. Nothing behind them panics on what it passes.
//!
//! A function that can fail returns false and writes its message. A `Text` that is written lives
//! until the next call with the same `Frontend`.

// `no_mangle` is sound here because every name starts with `obcheck_`.
#![allow(unsafe_code)]

use std::ffi::c_char;
use std::marker::PhantomData;

use obcheck_abi::Fault;
use obcheck_abi::check::Group;
use obcheck_abi::heap::layout;

use crate::decisions::{self, AssignmentSide, DeclaredArray};
use crate::facts::{Mark, NO_MARK};
use crate::frontend::Frontend;
use crate::library::functions::{FUNCTIONS, Function};
use crate::library::members::{self, Rule};
use crate::operation::{Operation, Relation, Requirement};
use crate::{FaultSet, Integer, Language, Maybe, NameId, Skip};

/// Bytes that one side lends to the other.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Text<'a> {
    data: *const c_char,
    size: usize,
    borrow: PhantomData<&'a [u8]>,
}

impl<'a> Text<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self { data: bytes.as_ptr().cast(), size: bytes.len(), borrow: PhantomData }
    }

    fn get(self) -> &'a [u8] {
        if self.size == 0 {
            return &[];
        }
        // SAFETY: both `new` and the C++ constructor take the fields from a string that outlives 'a.
        unsafe { std::slice::from_raw_parts(self.data.cast(), self.size) }
    }
}

fn lend(frontend: &mut Frontend, bytes: impl Into<Vec<u8>>) -> Text<'_> {
    frontend.reply = bytes.into();
    Text::new(&frontend.reply)
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_new(dialect: Language) -> Box<Frontend> {
    Box::new(Frontend::new(dialect))
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_free(_: Box<Frontend>) {}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_set_option<'a>(
    rust: &'a mut Frontend,
    option: Text,
    error: &mut Text<'a>,
) -> bool {
    rust.set_option(option.get()).map_err(|message| *error = lend(rust, message)).is_ok()
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_note_directive<'a>(
    rust: &'a mut Frontend,
    policy: Text,
    error: &mut Text<'a>,
) -> bool {
    rust.note_directive(policy.get()).map_err(|message| *error = lend(rust, message)).is_ok()
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_covers_anything(rust: &Frontend) -> bool {
    rust.covers_anything()
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_is_throwing(rust: &Frontend) -> bool {
    rust.options.is_throwing
}

/// Gives the path of an ignore list. False after the last.
#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_ignore_list<'a>(
    rust: &'a Frontend,
    index: usize,
    path: &mut Text<'a>,
) -> bool {
    rust.options.ignore_lists.get(index).map(|found| *path = Text::new(found)).is_some()
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_warns(
    rust: &Frontend,
    warning: Text,
    warns_of_conversions: bool,
) -> bool {
    rust.options.warnings.is_on(warning.get(), warns_of_conversions)
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_add_policy(
    rust: &mut Frontend,
    outer: u32,
    policy: Text,
) -> u32 {
    rust.source.add_policy(outer, policy.get())
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_add_exemption(
    rust: &mut Frontend,
    outer: u32,
    exempt: FaultSet,
) -> u32 {
    rust.source.add_exemption(outer, exempt)
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_may_cover_fault(rust: &Frontend, which: Fault) -> bool {
    rust.may_cover(FaultSet::of(which))
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_may_cover_objects(rust: &Frontend) -> bool {
    rust.may_cover(FaultSet::all_that(|fault| fault.is_in(Group::Objects)))
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_may_cover(rust: &Frontend, what: &Operation) -> bool {
    rust.may_cover(rust.faults_of(what))
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_intern(rust: &mut Frontend, name: Text) -> NameId {
    rust.intern(name.get())
}

/// Takes note of a file that has code.
#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_add_file(rust: &mut Frontend, path: Text, is_system: bool) {
    rust.files.add(path.get(), is_system);
}

/// Interns the layout of a type. The lists have a line for each class that starts where the type does.
#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_intern_layout(
    rust: &mut Frontend,
    name: Text,
    size: u64,
    bases: Text,
    members: Text,
    may_hold_anything: bool,
) -> NameId {
    fn lines(list: Text<'_>) -> Vec<&[u8]> {
        list.get().split(|&byte| byte == b'\n').filter(|line| !line.is_empty()).collect()
    }
    let members = (!may_hold_anything).then(|| lines(members));
    rust.intern(&layout::encode(name.get(), size, &lines(bases), members.as_deref()))
}

/// Returns the number for the operation's marker, or `NO_MARK` if it needs none.
#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_mark(rust: &mut Frontend, described: &Mark) -> u32 {
    rust.mark(*described).unwrap_or(NO_MARK)
}

/// False for a mark that is there only for a replacement behaviour.
#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_is_checked(rust: &Frontend, number: u32) -> bool {
    !rust.checked_faults(number).is_empty()
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_checks_fault(
    rust: &Frontend,
    number: u32,
    which: Fault,
) -> bool {
    rust.checked_faults(number).iter().any(|fault| fault == which)
}

/// How the user is told that a mark gets no marker.
#[repr(u8)]
pub enum Notice {
    Nothing,
    Remark,
    Error,
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_explain<'a>(
    rust: &'a mut Frontend,
    number: u32,
    why: Skip,
    message: &mut Text<'a>,
) -> Notice {
    let Some(text) = why.message(rust.checked_faults(number)) else { return Notice::Nothing };
    let is_error = rust.options.verifies && !why.is_explained();
    *message = lend(rust, text);
    if is_error { Notice::Error } else { Notice::Remark }
}

/// Gives everything that the pass needs to know.
#[unsafe(no_mangle)]
pub extern "C" fn obcheck_frontend_serialise<'a>(rust: &'a mut Frontend, bytes: &mut Text<'a>) {
    let facts = rust.serialise();
    *bytes = lend(rust, facts);
}

/// Gives one of the names that UBSan has for our checks. False after the last.
#[unsafe(no_mangle)]
pub extern "C" fn obcheck_sanitizer_name(index: usize, name: &mut Text) -> bool {
    let of_faults = Fault::ALL.iter().flat_map(|fault| fault.sanitizer_names());
    let mut names = of_faults.chain(obcheck_abi::ubsan::names());
    names.nth(index).map(|found| *name = Text::new(found.as_bytes())).is_some()
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_sanitizer_faults(name: Text) -> FaultSet {
    FaultSet::all_that(|fault| fault.sanitizer_names().any(|known| known.as_bytes() == name.get()))
}

/// The faults to which a `type:` entry of an ignore list applies.
#[unsafe(no_mangle)]
pub extern "C" fn obcheck_faults_exempt_by_type() -> FaultSet {
    FaultSet::all_that(Fault::is_exempt_by_type)
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_array_is_flexible(array: DeclaredArray, strictness: u8) -> bool {
    array.is_flexible(strictness)
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_store_may_fail(source: Integer, target: Integer) -> bool {
    decisions::store_may_fail(source, target)
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_assignment_may_overlap(
    target: AssignmentSide,
    source: AssignmentSide,
    record_alignment: &Maybe<u64>,
) -> bool {
    decisions::assignment_may_overlap(target, source, *record_alignment)
}

/// What the plugin needs to know of a function of the C library.
#[repr(C)]
pub struct FunctionShape {
    /// The number of its row.
    pub function: u8,
    /// How many of its parameters the row speaks of. A bit for each says what it has to be.
    pub parameter_count: u8,
    pub pointers: u8,
    pub integers: u8,
    pub buffer_count: u8,
    pub buffers: [BufferShape; 2],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct BufferShape {
    pub argument: u8,
    pub may_be_null: bool,
    /// A count of zero makes the call leave the buffer alone.
    pub may_be_unused: bool,
    pub needs_alignment: bool,
}

/// False if no row has this name.
#[unsafe(no_mangle)]
pub extern "C" fn obcheck_library_function(name: Text, shape: &mut FunctionShape) -> bool {
    let Some(function) = Function::find(name.get()) else { return false };
    let row = &FUNCTIONS[usize::from(function)];
    let mut buffers = [BufferShape::default(); 2];
    for (slot, buffer) in buffers.iter_mut().zip(row.buffers()) {
        *slot = BufferShape {
            argument: buffer.argument,
            may_be_null: buffer.may_be_null,
            may_be_unused: row.counts_of(buffer).next().is_some(),
            needs_alignment: buffer.is_wide || row.trusts_alignment(),
        };
    }
    let (pointers, integers) = row.parameters();
    let parameter_count = (u8::BITS - (pointers | integers).leading_zeros()) as u8;
    let buffer_count = row.buffers().count() as u8;
    *shape = FunctionShape { function, parameter_count, pointers, integers, buffer_count, buffers };
    true
}

/// One member of one class of the C++ library, and a precondition of it.
#[repr(C)]
pub struct LibraryMember<'a> {
    pub class_name: Text<'a>,
    pub name: Text<'a>,
    pub rule: Rule,
    /// One of the faults of the check that the rule belongs to.
    pub fault: Fault,
    pub measure: Text<'a>,
}

/// False after the last.
#[unsafe(no_mangle)]
pub extern "C" fn obcheck_library_member(index: usize, member: &mut LibraryMember) -> bool {
    let Some((class, name, row)) = members::all().nth(index) else { return false };
    let [class_name, name, measure] = [class, name, row.measure].map(|it| Text::new(it.as_bytes()));
    *member = LibraryMember { class_name, name, rule: row.rule, fault: row.rule.fault(), measure };
    true
}

#[unsafe(no_mangle)]
pub extern "C" fn obcheck_relation(required: Requirement) -> Relation {
    required.relation()
}
