//! Makes instructions. LLVM folds those whose operands are all constant.

mod lanes;
mod vectors;

use std::ffi::CStr;

use inkwell::AtomicOrdering;
use inkwell::attributes::AttributeLoc;
use inkwell::builder::BuilderError;
use inkwell::llvm_sys::LLVMInlineAsmDialect;
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::*;
use inkwell::values::{AsValueRef, BasicValueEnum, FunctionValue};

use super::bytes::Bytes;
use super::kinds::{BranchRef, InstructionRef, VectorTypeRef};
use super::{Block, Effects, FloatPredicate, IntPredicate, Kind, Module, Opcode, Type, Value};

unsafe extern "C" {
    fn obcheck_respect_strict_floats(builder: LLVMBuilderRef);
    fn obcheck_splat(builder: LLVMBuilderRef, scalar: Value, like: VectorTypeRef) -> Value;
    fn obcheck_set_weights(branch: BranchRef, taken: u32, not_taken: u32);
    fn obcheck_call_with_rest(
        builder: LLVMBuilderRef,
        name: Bytes,
        leading: *const Value,
        count: usize,
        call: InstructionRef,
        rest: u32,
    ) -> Value;
}

const UNNAMED: *const std::ffi::c_char = c"".as_ptr();

pub struct Builder {
    inner: inkwell::builder::Builder<'static>,
    boolean: Type,
}

/// inkwell refuses to build only without a position, or from operands of the wrong types.
fn built(result: Result<impl AsValueRef, BuilderError>) -> Value {
    Value::of(result.expect("the instruction is well formed"))
}

macro_rules! binary {
    ($($name:ident: $opcode:ident,)*) => {
        $(pub fn $name(&self, left: Value, right: Value) -> Value {
            self.binary(Opcode::$opcode, left, right)
        })*
    };
}

impl Builder {
    /// New instructions go before `instruction` and take its source position.
    pub fn before(instruction: Value) -> Self {
        let boolean = instruction.ty().with_bits(1);
        let inner = boolean.context().create_builder();
        inner.position_before(&instruction.as_instruction());
        llvm!(obcheck_respect_strict_floats(inner.as_mut_ptr()));
        Self { inner, boolean }
    }

    /// New instructions go at the end of `block` and take the source position of `like`.
    pub fn at_end(block: Block, like: Value) -> Self {
        let builder = Self::before(like);
        builder.inner.position_at_end(block.inkwell());
        builder
    }

    fn raw(&self) -> LLVMBuilderRef {
        self.inner.as_mut_ptr()
    }

    fn function(&self) -> FunctionValue<'static> {
        self.inner
            .get_insert_block()
            .and_then(|block| block.get_parent())
            .expect("it has a position")
    }

    pub fn integer_type(&self, bits: u32) -> Type {
        self.boolean.with_bits(bits)
    }

    pub fn boolean(&self, value: bool) -> Value {
        self.boolean.constant(value.into())
    }

    binary! { add: Add, sub: Sub, shl: Shl, lshr: LShr, ashr: AShr, xor: Xor, }

    pub fn binary(&self, opcode: Opcode, left: Value, right: Value) -> Value {
        assert_eq!(left.ty(), right.ty());
        built(self.inner.build_binop(opcode, left.basic(), right.basic(), ""))
    }

    /// The difference of two unsigned numbers, or zero if it would be negative.
    pub fn sub_or_zero(&self, left: Value, right: Value) -> Value {
        if right.is_zero() {
            return left;
        }
        let is_less = self.compare(IntPredicate::ULT, left, right);
        self.select(is_less, left.ty().zero(), self.sub(left, right))
    }

    pub fn and(&self, left: Value, right: Value) -> Value {
        let ones = left.ty().constant(-1);
        match (left, right) {
            (neutral, other) | (other, neutral) if neutral == ones => other,
            (zero, _) | (_, zero) if zero.is_zero() => zero,
            _ => self.binary(Opcode::And, left, right),
        }
    }

    pub fn or(&self, left: Value, right: Value) -> Value {
        match (left, right) {
            (zero, other) | (other, zero) if zero.is_zero() => other,
            _ => self.binary(Opcode::Or, left, right),
        }
    }

    pub fn not(&self, value: Value) -> Value {
        self.xor(value, value.ty().constant(-1))
    }

    pub fn compare(&self, predicate: IntPredicate, left: Value, right: Value) -> Value {
        assert_eq!(left.ty(), right.ty());
        built(match (left.basic(), right.basic()) {
            (BasicValueEnum::PointerValue(left), BasicValueEnum::PointerValue(right)) => {
                self.inner.build_int_compare(predicate, left, right, "")
            }
            (left, right) => self.inner.build_int_compare(
                predicate,
                left.into_int_value(),
                right.into_int_value(),
                "",
            ),
        })
    }

    pub fn compare_floats(&self, predicate: FloatPredicate, left: Value, right: Value) -> Value {
        assert_eq!(left.ty(), right.ty());
        let [left, right] = [left, right].map(|side| side.basic().into_float_value());
        built(self.inner.build_float_compare(predicate, left, right, ""))
    }

    pub fn select(&self, condition: Value, if_true: Value, if_false: Value) -> Value {
        assert_eq!((condition.ty(), if_true.ty()), (self.boolean, if_false.ty()));
        if let Some(constant) = condition.as_i64() {
            return if constant == 0 { if_false } else { if_true };
        }
        let condition = condition.basic().into_int_value();
        built(self.inner.build_select(condition, if_true.basic(), if_false.basic(), ""))
    }

    pub fn cast(&self, opcode: Opcode, value: Value, to: Type) -> Value {
        built(self.inner.build_cast(opcode, value.basic(), to.basic(), ""))
    }

    pub fn float_to_integer(&self, value: Value, to: Type, is_signed: bool) -> Value {
        let (value, to) = (value.basic().into_float_value(), to.integer());
        // Unlike `cast`, these respect a strict floating-point environment.
        built(match is_signed {
            true => self.inner.build_float_to_signed_int(value, to, ""),
            false => self.inner.build_float_to_unsigned_int(value, to, ""),
        })
    }

    pub fn extend_to_float(&self, value: Value) -> Value {
        assert!(value.ty().is_floating() && value.bits() < 32);
        let float = self.boolean.context().f32_type();
        if value.ty().kind() == Kind::LLVMBFloatTypeKind {
            // A bfloat is the top half of a float. LLVM would undo an `fpext` before a comparison.
            let word = self.integer_type(32);
            let bits =
                self.resize(self.cast(Opcode::BitCast, value, self.integer_type(16)), word, false);
            return self.cast(Opcode::BitCast, self.shl(bits, word.constant(16)), Type::of(float));
        }
        built(self.inner.build_float_ext(value.basic().into_float_value(), float, ""))
    }

    /// Extends or truncates an integer.
    pub fn resize(&self, value: Value, to: Type, is_signed: bool) -> Value {
        let value = value.basic().into_int_value();
        built(self.inner.build_int_cast_sign_flag(value, to.integer(), is_signed, ""))
    }

    /// Builds a vector with as many lanes as `like`, all of which hold `scalar`.
    pub fn splat(&self, scalar: Value, like: Type) -> Value {
        assert!(matches!(like.kind(), Kind::LLVMVectorTypeKind | Kind::LLVMScalableVectorTypeKind));
        llvm!(obcheck_splat(self.raw(), scalar, like))
    }

    pub fn extract(&self, aggregate: Value, index: u32) -> Value {
        built(self.inner.build_extract_value(aggregate.basic().into_struct_value(), index, ""))
    }

    pub fn phi(&self, ty: Type, incoming: &[(Value, Block)]) -> Value {
        let phi = built(self.inner.build_phi(ty.basic(), ""));
        incoming.iter().for_each(|&(value, from)| phi.add_incoming(value, from));
        phi
    }

    pub fn alloca(&self, ty: Type) -> Value {
        built(self.inner.build_alloca(ty.basic(), ""))
    }

    pub fn load(&self, ty: Type, address: Value) -> Value {
        built(self.inner.build_load(ty.basic(), address.basic().into_pointer_value(), ""))
    }

    /// Builds a load that claims no alignment, and that sanitizers leave alone.
    pub fn peek(&self, ty: Type, address: Value) -> Value {
        let load = self.load(ty, address);
        load.set_unaligned();
        load.add_metadata("nosanitize");
        load
    }

    /// Makes a load or store atomic, with no order towards any other.
    pub fn relaxed(&self, access: Value) -> Value {
        assert!(access.is_simple_access());
        access
            .as_instruction()
            .set_atomic_ordering(AtomicOrdering::Monotonic)
            .expect("a load or store may be monotonic");
        access
    }

    /// The value, with any poison in it turned into some ordinary value.
    pub fn freeze(&self, value: Value) -> Value {
        if !value.may_be_poison() {
            return value;
        }
        Value::new(llvm!(LLVMBuildFreeze(self.raw(), value.raw(), UNNAMED)))
    }

    /// Copies an instruction with other operands. The copy loses `nsw` and its kin, which may not
    /// hold in the new place.
    pub fn copy_without_promises(&self, instruction: Value, operands: &[Value]) -> Value {
        let copy = Value::of(instruction.as_instruction().explicit_clone());
        self.inner.insert_instruction(&copy.as_instruction(), None);
        (0..).zip(operands).for_each(|(index, &operand)| copy.set_operand(index, operand));
        copy.drop_promises();
        copy
    }

    pub fn store(&self, value: Value, address: Value) -> Value {
        built(self.inner.build_store(address.basic().into_pointer_value(), value.basic()))
    }

    pub fn offset(&self, pointer: Value, bytes: Value) -> Value {
        let (pointer, bytes) =
            (pointer.basic().into_pointer_value(), bytes.basic().into_int_value());
        built(llvm!(self.inner.build_gep(self.boolean.context().i8_type(), pointer, &[bytes], "")))
    }

    pub fn call(&self, function: Value, arguments: &[Value]) -> Value {
        let convention = function.as_function().get_call_conventions();
        let call =
            self.call_as(llvm!(LLVMGlobalGetValueType(function.raw())), function.raw(), arguments);
        call.as_call().set_call_convention(convention);
        call
    }

    /// Calls a procedure as if its parameters had the types of these arguments.
    pub fn call_retyped(&self, procedure: Value, arguments: &[Value]) -> Value {
        self.call_as(self.procedure_type(arguments), procedure.raw(), arguments)
    }

    /// Calls a function of the C library for its effect, however the module may have declared it.
    pub fn call_library(&self, module: &Module, name: &str, arguments: &[Value]) {
        let types: Vec<Type> = arguments.iter().map(|argument| argument.ty()).collect();
        let function = module.procedure(name, &types, &["nounwind"]);
        self.call_as(self.procedure_type(arguments), function.raw(), arguments);
    }

    /// Calls a function of the C library for its result, however the module may have declared it.
    pub fn call_library_for(&self, name: &str, result: Type, arguments: &[Value]) -> Value {
        let types: Vec<Type> = arguments.iter().map(|argument| argument.ty()).collect();
        let block = Block::of(self.inner.get_insert_block().expect("it has a position"));
        let function = block.first().module().typed_function(name, result, &types, &[]);
        self.call_as(Self::function_type(result, arguments), function.raw(), arguments)
    }

    /// The same for a function that only reads memory. The call goes away if its result is not used.
    pub fn ask_library(&self, name: &str, result: Type, arguments: &[Value]) -> Value {
        let call = self.call_library_for(name, result, arguments);
        call.set_effects(Effects::Reads);
        ["nounwind", "willreturn"].into_iter().for_each(|name| call.own_slot().set(name, 0));
        self.add_tag(call, "call-inline-cost", "0");
        call
    }

    /// Calls the variadic function `name` with `leading`, which are its fixed parameters, and with the
    /// arguments of `call` from the position `rest` on.
    pub fn call_with_rest(&self, name: &str, leading: &[Value], call: Value, rest: u32) -> Value {
        assert!(call.callee().is_some());
        let (name, count) = (Bytes::new(name.as_bytes()), leading.len());
        llvm!(obcheck_call_with_rest(self.raw(), name, leading.as_ptr(), count, call, rest))
    }

    fn procedure_type(&self, arguments: &[Value]) -> LLVMTypeRef {
        Self::function_type(Type::of(self.boolean.context().void_type()), arguments)
    }

    fn function_type(result: Type, arguments: &[Value]) -> LLVMTypeRef {
        let mut types: Vec<_> = arguments.iter().map(|argument| argument.ty().raw()).collect();
        llvm!(LLVMFunctionType(result.raw(), types.as_mut_ptr(), types.len() as u32, 0))
    }

    fn call_as(&self, ty: LLVMTypeRef, callee: LLVMValueRef, arguments: &[Value]) -> Value {
        let (count, arguments) = (arguments.len() as u32, arguments.as_ptr().cast_mut().cast());
        Value::new(llvm!(LLVMBuildCall2(self.raw(), ty, callee, arguments, count, UNNAMED)))
    }

    pub fn intrinsic(&self, name: &str, overloads: &[Type], arguments: &[Value]) -> Value {
        self.call(self.intrinsic_function(name, overloads), arguments)
    }

    pub fn intrinsic_function(&self, name: &str, overloads: &[Type]) -> Value {
        let id = llvm!(LLVMLookupIntrinsicID(name.as_ptr().cast(), name.len()));
        assert_ne!(id, 0, "LLVM has no {name}");
        let module = llvm!(LLVMGetGlobalParent(self.function().as_value_ref()));
        let types = overloads.as_ptr().cast_mut().cast();
        Value::new(llvm!(LLVMGetIntrinsicDeclaration(module, id, types, overloads.len())))
    }

    /// Builds a trap that shows this number, and that is not merged with another.
    pub fn distinct_trap(&self, number: u8) -> Value {
        // This version's back end ignores `nomerge` on a trap, but keeps assembly apart.
        if cfg!(feature = "llvm19") {
            self.assembly("", "", &[], false).own_slot().set("nomerge", 0);
        }
        let number = self.integer_type(8).constant(number.into());
        let trap = self.intrinsic("llvm.ubsantrap", &[], &[number]);
        trap.own_slot().set("nomerge", 0);
        trap
    }

    pub fn start_lifetime(&self, variable: Value) {
        let marker = self.intrinsic_function("llvm.lifetime.start", &[variable.ty()]);
        // Older versions of LLVM take a size first, for which -1 is the whole variable.
        let arguments = [self.integer_type(64).constant(-1), variable];
        let count = llvm!(LLVMCountParams(marker.raw())) as usize;
        self.call(marker, &arguments[arguments.len() - count..]);
    }

    /// Makes the linker look for a symbol, without any code that uses it.
    pub fn refer_to(&self, module: &Module, symbol: &str) {
        const NAME: &str = "llvm.reloc.none";
        if llvm!(LLVMLookupIntrinsicID(NAME.as_ptr().cast(), NAME.len())) == 0 {
            return module.request_member(symbol);
        }
        self.intrinsic(NAME, &[], &[Value::of(self.boolean.context().metadata_string(symbol))]);
    }

    /// Builds a call of inline assembly. With `aligns_stack`, LLVM treats it as a real call when it
    /// lays out the frame.
    pub fn assembly(
        &self,
        text: &str,
        constraints: &str,
        arguments: &[Value],
        aligns_stack: bool,
    ) -> Value {
        let ty = self.procedure_type(arguments);
        let (has_side_effects, can_throw) = (1, 0);
        let assembly = llvm!(LLVMGetInlineAsm(
            ty,
            text.as_ptr().cast(),
            text.len(),
            constraints.as_ptr().cast(),
            constraints.len(),
            has_side_effects,
            aligns_stack.into(),
            LLVMInlineAsmDialect::LLVMInlineAsmDialectATT,
            can_throw,
        ));
        let call = self.call_as(ty, assembly, arguments);
        call.own_slot().set("nounwind", 0);
        call
    }

    pub fn add_tag(&self, call: Value, key: &str, value: &str) {
        let tag = self.boolean.context().create_string_attribute(key, value);
        call.as_call().add_attribute(AttributeLoc::Function, tag);
    }

    /// Adds an empty block at the end of the function.
    pub fn new_block(&self, name: &CStr) -> Block {
        Block::of(
            self.boolean.context().append_basic_block(self.function(), &name.to_string_lossy()),
        )
    }

    pub fn jump(&self, target: Block) {
        built(self.inner.build_unconditional_branch(target.inkwell()));
    }

    pub fn branch(&self, condition: Value, if_true: Block, if_false: Block) -> Value {
        assert_eq!(condition.ty(), self.boolean);
        let condition = condition.basic().into_int_value();
        built(self.inner.build_conditional_branch(condition, if_true.inkwell(), if_false.inkwell()))
    }

    /// Builds a branch that is expected to go to `rare` once in `odds` times.
    pub fn branch_rarely(&self, condition: Value, odds: u32, rare: Block, usual: Block) {
        llvm!(obcheck_set_weights(self.branch(condition, rare, usual), 1, odds - 1));
    }

    pub fn unreachable(&self) {
        built(self.inner.build_unreachable());
    }
}
