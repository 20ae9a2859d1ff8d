//! Fills a block with tokens when it is allocated, and again before it is freed.

use std::collections::HashMap;

use obcheck_abi::heap::Origin;
use obcheck_abi::token::Reason;

use super::take::Taken;
use super::wanted::Wanted;
use crate::link::tokens::{Fill, Tokens};
use crate::llvm::{Builder, IntPredicate, Opcode, Unit, Value};

/// A block of up to this constant size is filled by a copy, which its first values make dead.
const LONGEST_COPY: i64 = 128;

/// For each pointer that the program's own source gives back, where it does so.
#[derive(Default)]
pub struct Places(HashMap<Value, Vec<u8>>);

impl Places {
    pub fn note(&mut self, taken: &Taken) {
        let origin = &taken.marked.origin;
        let place = [&*origin.file, format!(":{}\0", origin.line).as_bytes()].concat();
        self.0.insert(taken.operand(), place);
    }

    /// An array's cookie lies before the pointer, and a read may since have got a replacement.
    fn of(&self, block: Value) -> Option<&Vec<u8>> {
        self.0.get(&block).or_else(|| match block.opcode()? {
            Opcode::GetElementPtr => self.of(block.operand(0)),
            Opcode::Select => self.of(block.operand(2)),
            _ => None,
        })
    }
}

pub fn fill(unit: Unit, wanted: Wanted, places: &Places) {
    // An allocator that this file defines may promise more than the standard does.
    let is_foreign = |callee: &Value| callee.is_function() && !callee.has_body();
    let calls = unit.instructions().filter_map(|it| Some((it, it.callee().filter(is_foreign)?)));
    for (call, callee) in Vec::from_iter(calls) {
        let argument = |index| (index + 1 < call.operand_count()).then(|| call.operand(index));
        let size = |index| argument(index).filter(|it| it.ty().is_integer() && it.bits() == 64);
        let block = argument(0).filter(|it| it.ty().is_plain_pointer());
        match callee.name() {
            b"malloc" => allocate(call, size(0), wanted),
            b"aligned_alloc" | b"memalign" => allocate(call, size(1), wanted),
            b"posix_memalign" => allocate_through(call, block, size(2), wanted),
            b"calloc" => allocate(call, None, wanted),
            b"realloc" => {
                allocate(call, block.zip(size(1)).map(|it| size_if_new(call, it)), wanted)
            }
            // Only for a `new` or an allocator of the C++ library are the bytes known to mean nothing.
            [b'_', b'Z', b'n', b'w' | b'a', b'm', rest @ ..] if call.own_slot().has("builtin") => {
                let may_be_null = rest.ends_with(b"nothrow_t");
                size(0)
                    .filter(|_| wanted.births)
                    .into_iter()
                    .for_each(|it| new(call, it, may_be_null));
            }
            b"free" if wanted.deaths => release(call, block, None, false, places),
            b"_ZdlPv" | b"_ZdaPv" | b"_ZdlPvSt11align_val_t" | b"_ZdaPvSt11align_val_t"
                if wanted.deaths =>
            {
                release(call, block, None, true, places);
            }
            b"_ZdlPvm" | b"_ZdaPvm" | b"_ZdlPvmSt11align_val_t" | b"_ZdaPvmSt11align_val_t"
                if wanted.deaths =>
            {
                release(call, block, size(1), true, places);
            }
            _ => {}
        }
    }
}

/// What `realloc` adds to an older block is not filled, since the old size is unknown.
fn size_if_new(call: Value, (old, size): (Value, Value)) -> Value {
    let builder = Builder::before(call);
    builder.select(builder.compare(IntPredicate::EQ, old, old.ty().zero()), size, size.ty().zero())
}

fn allocate(call: Value, size: Option<Value>, wanted: Wanted) {
    if let Some(next) = call.after_return().filter(|_| call.ty().is_plain_pointer()) {
        begin(&Tokens::before(next), call, size, wanted);
    }
}

/// The call stores the block in `result`, and returns zero if it has one.
fn allocate_through(call: Value, result: Option<Value>, size: Option<Value>, wanted: Wanted) {
    if let Some(result) = result.filter(|_| call.ty().is_integer())
        && let Some(tokens) = call.after_return().map(Tokens::before)
    {
        let builder = &tokens.builder;
        let has_block = builder.compare(IntPredicate::EQ, call, call.ty().zero());
        let block = builder.select(has_block, builder.load(result.ty(), result), tokens.null());
        begin(&tokens, block, size, wanted);
    }
}

fn begin(tokens: &Tokens, block: Value, size: Option<Value>, wanted: Wanted) {
    if let Some(size) = size.filter(|_| wanted.births) {
        tokens.fill(Fill::Any, block, size, Reason::NeverWritten);
    }
    if wanted.origins {
        tokens.remember(block, Origin::Malloc, tokens.null(), 0, tokens.null());
    }
}

fn new(call: Value, size: Value, may_be_null: bool) {
    let Some(tokens) = call.after_return().map(Tokens::before) else { return };
    match size.as_i64().filter(|bytes| (0..=LONGEST_COPY).contains(bytes) && !may_be_null) {
        Some(bytes) => _ = tokens.copy(call, bytes as u64, Reason::NeverWritten, false),
        None => tokens.fill(Fill::Any, call, size, Reason::NeverWritten),
    }
}

fn release(
    call: Value,
    block: Option<Value>,
    size: Option<Value>,
    is_by_operator: bool,
    places: &Places,
) {
    let (Some(block), tokens) = (block, Tokens::before(call)) else { return };
    let place = places.of(block).map_or(tokens.null(), |it| call.module().unnamed_bytes(it));
    tokens.release(block, size.unwrap_or(tokens.word(0)), place, is_by_operator);
}
