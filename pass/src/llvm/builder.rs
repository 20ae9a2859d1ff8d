//! Makes instructions. LLVM folds those whose operands are all constant.

use std::ffi::CStr;

use llvm_sys::core::*;
use llvm_sys::prelude::*;
use llvm_sys::{LLVMAtomicOrdering, LLVMAttributeFunctionIndex, LLVMInlineAsmDialect};

use super::kinds::{BranchRef, InstructionRef, VectorTypeRef};
use super::{Block, FloatPredicate, IntPredicate, Kind, Module, Opcode, Type, Value};

unsafe extern "C" {
    fn obcheck_position_before(builder: LLVMBuilderRef, instruction: InstructionRef);
    fn obcheck_splat(builder: LLVMBuilderRef, scalar: Value, like: VectorTypeRef) -> Value;
    fn obcheck_set_weights(branch: BranchRef, taken: u32, not_taken: u32);
}

const UNNAMED: *const std::ffi::c_char = c"".as_ptr();

pub struct Builder {
    inner: inkwell::builder::Builder<'static>,
    boolean: Type,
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
        let inner =
            llvm!(inkwell::builder::Builder::new(LLVMCreateBuilderInContext(boolean.context())));
        llvm!(obcheck_position_before(inner.as_mut_ptr(), instruction.instruction()));
        Self { inner, boolean }
    }

    /// New instructions go at the end of `block` and take the source position of `like`.
    pub fn at_end(block: Block, like: Value) -> Self {
        let builder = Self::before(like);
        llvm!(LLVMPositionBuilderAtEnd(builder.raw(), block.raw()));
        builder
    }

    fn raw(&self) -> LLVMBuilderRef {
        self.inner.as_mut_ptr()
    }

    fn function(&self) -> LLVMValueRef {
        llvm!(LLVMGetBasicBlockParent(LLVMGetInsertBlock(self.raw())))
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
        Value::new(llvm!(LLVMBuildBinOp(
            self.raw(),
            opcode.into(),
            left.raw(),
            right.raw(),
            UNNAMED
        )))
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
        Value::new(llvm!(LLVMBuildICmp(
            self.raw(),
            predicate.into(),
            left.raw(),
            right.raw(),
            UNNAMED
        )))
    }

    pub fn compare_floats(&self, predicate: FloatPredicate, left: Value, right: Value) -> Value {
        assert_eq!(left.ty(), right.ty());
        Value::new(llvm!(LLVMBuildFCmp(
            self.raw(),
            predicate.into(),
            left.raw(),
            right.raw(),
            UNNAMED
        )))
    }

    pub fn select(&self, condition: Value, if_true: Value, if_false: Value) -> Value {
        assert_eq!((condition.ty(), if_true.ty()), (self.boolean, if_false.ty()));
        if let Some(constant) = condition.as_i64() {
            return if constant == 0 { if_false } else { if_true };
        }
        let (condition, if_true, if_false) = (condition.raw(), if_true.raw(), if_false.raw());
        Value::new(llvm!(LLVMBuildSelect(self.raw(), condition, if_true, if_false, UNNAMED)))
    }

    pub fn cast(&self, opcode: Opcode, value: Value, to: Type) -> Value {
        Value::new(llvm!(LLVMBuildCast(self.raw(), opcode.into(), value.raw(), to.raw(), UNNAMED)))
    }

    pub fn float_to_integer(&self, value: Value, to: Type, is_signed: bool) -> Value {
        assert!(value.ty().is_floating() && to.is_integer());
        // Unlike `cast`, these respect a strict floating-point environment.
        let build = if is_signed { LLVMBuildFPToSI } else { LLVMBuildFPToUI };
        Value::new(llvm!(build(self.raw(), value.raw(), to.raw(), UNNAMED)))
    }

    pub fn extend_to_float(&self, value: Value) -> Value {
        assert!(value.ty().is_floating() && value.bits() < 32);
        let float = llvm!(LLVMFloatTypeInContext(self.boolean.context()));
        if value.ty().kind() == Kind::LLVMBFloatTypeKind {
            // A bfloat is the top half of a float. LLVM would undo an `fpext` before a comparison.
            let word = self.integer_type(32);
            let bits =
                self.resize(self.cast(Opcode::BitCast, value, self.integer_type(16)), word, false);
            return self.cast(Opcode::BitCast, self.shl(bits, word.constant(16)), Type::new(float));
        }
        Value::new(llvm!(LLVMBuildFPExt(self.raw(), value.raw(), float, UNNAMED)))
    }

    /// Extends or truncates an integer.
    pub fn resize(&self, value: Value, to: Type, is_signed: bool) -> Value {
        assert!(value.ty().is_integer() && to.is_integer());
        Value::new(llvm!(LLVMBuildIntCast2(
            self.raw(),
            value.raw(),
            to.raw(),
            is_signed.into(),
            UNNAMED
        )))
    }

    /// A vector with as many lanes as `like`, all of them `scalar`.
    pub fn splat(&self, scalar: Value, like: Type) -> Value {
        assert!(matches!(like.kind(), Kind::LLVMVectorTypeKind | Kind::LLVMScalableVectorTypeKind));
        llvm!(obcheck_splat(self.raw(), scalar, like))
    }

    pub fn extract(&self, aggregate: Value, index: u32) -> Value {
        Value::new(llvm!(LLVMBuildExtractValue(self.raw(), aggregate.raw(), index, UNNAMED)))
    }

    pub fn phi(&self, ty: Type, incoming: &[(Value, Block)]) -> Value {
        let phi = Value::new(llvm!(LLVMBuildPhi(self.raw(), ty.raw(), UNNAMED)));
        incoming.iter().for_each(|&(value, from)| phi.add_incoming(value, from));
        phi
    }

    pub fn alloca(&self, ty: Type) -> Value {
        Value::new(llvm!(LLVMBuildAlloca(self.raw(), ty.raw(), UNNAMED)))
    }

    pub fn load(&self, ty: Type, address: Value) -> Value {
        Value::new(llvm!(LLVMBuildLoad2(self.raw(), ty.raw(), address.raw(), UNNAMED)))
    }

    /// A load that claims no alignment, and that sanitizers leave alone.
    pub fn peek(&self, ty: Type, address: Value) -> Value {
        let (load, context) = (self.load(ty, address), ty.context());
        let empty = llvm!(LLVMMetadataAsValue(
            context,
            LLVMMDNodeInContext2(context, std::ptr::null_mut(), 0)
        ));
        load.set_unaligned();
        llvm!(LLVMSetMetadata(load.raw(), load.metadata_kind("nosanitize"), empty));
        load
    }

    /// Makes a load or store atomic, with no order towards any other.
    pub fn relaxed(&self, access: Value) -> Value {
        assert!(access.is_simple_access());
        llvm!(LLVMSetOrdering(access.raw(), LLVMAtomicOrdering::LLVMAtomicOrderingMonotonic));
        access
    }

    /// The value, with any poison in it turned into some ordinary value.
    pub fn freeze(&self, value: Value) -> Value {
        if !value.may_be_poison() {
            return value;
        }
        Value::new(llvm!(LLVMBuildFreeze(self.raw(), value.raw(), UNNAMED)))
    }

    /// A copy of `instruction` with other operands, for a place where its flags may not hold.
    pub fn copy_without_promises(&self, instruction: Value, operands: &[Value]) -> Value {
        let copy = Value::new(llvm!(LLVMInstructionClone(instruction.instruction().raw())));
        llvm!(LLVMInsertIntoBuilder(self.raw(), copy.raw()));
        (0..).zip(operands).for_each(|(index, &operand)| copy.set_operand(index, operand));
        copy.drop_promises();
        copy
    }

    pub fn store(&self, value: Value, address: Value) -> Value {
        Value::new(llvm!(LLVMBuildStore(self.raw(), value.raw(), address.raw())))
    }

    pub fn offset(&self, pointer: Value, bytes: Value) -> Value {
        let byte = self.integer_type(8).raw();
        Value::new(llvm!(LLVMBuildGEP2(
            self.raw(),
            byte,
            pointer.raw(),
            &mut bytes.raw(),
            1,
            UNNAMED
        )))
    }

    pub fn call(&self, function: Value, arguments: &[Value]) -> Value {
        assert!(!llvm!(LLVMIsAFunction(function.raw())).is_null());
        let call =
            self.call_as(llvm!(LLVMGlobalGetValueType(function.raw())), function.raw(), arguments);
        llvm!(LLVMSetInstructionCallConv(call.raw(), LLVMGetFunctionCallConv(function.raw())));
        call
    }

    /// Calls a function of the C library for its effect, however the module may have declared it.
    pub fn call_library(&self, module: &Module, name: &str, arguments: &[Value]) {
        let types: Vec<Type> = arguments.iter().map(|argument| argument.ty()).collect();
        let function = module.procedure(name, &types, &["nounwind"]);
        self.call_as(self.procedure_type(arguments), function.raw(), arguments);
    }

    fn procedure_type(&self, arguments: &[Value]) -> LLVMTypeRef {
        let mut types: Vec<_> = arguments.iter().map(|argument| argument.ty().raw()).collect();
        let void = llvm!(LLVMVoidTypeInContext(self.boolean.context()));
        llvm!(LLVMFunctionType(void, types.as_mut_ptr(), types.len() as u32, 0))
    }

    fn call_as(&self, ty: LLVMTypeRef, callee: LLVMValueRef, arguments: &[Value]) -> Value {
        let (count, arguments) = (arguments.len() as u32, arguments.as_ptr().cast_mut().cast());
        Value::new(llvm!(LLVMBuildCall2(self.raw(), ty, callee, arguments, count, UNNAMED)))
    }

    pub fn intrinsic(&self, name: &str, overloads: &[Type], arguments: &[Value]) -> Value {
        let id = llvm!(LLVMLookupIntrinsicID(name.as_ptr().cast(), name.len()));
        assert_ne!(id, 0, "LLVM has no {name}");
        let module = llvm!(LLVMGetGlobalParent(self.function()));
        let types = overloads.as_ptr().cast_mut().cast();
        let function = llvm!(LLVMGetIntrinsicDeclaration(module, id, types, overloads.len()));
        self.call(Value::new(function), arguments)
    }

    /// A string, as an intrinsic takes it.
    pub fn metadata(&self, text: &str) -> Value {
        let context = self.boolean.context();
        let string = llvm!(LLVMMDStringInContext2(context, text.as_ptr().cast(), text.len()));
        Value::new(llvm!(LLVMMetadataAsValue(context, string)))
    }

    /// With `aligns_stack`, LLVM treats it as a call when it lays out the frame.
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
        assert!(call.is(Opcode::Call));
        let [(key, key_size), (value, value_size)] =
            [key, value].map(|text| (text.as_ptr().cast(), text.len() as u32));
        let tag = llvm!(LLVMCreateStringAttribute(
            self.boolean.context(),
            key,
            key_size,
            value,
            value_size
        ));
        llvm!(LLVMAddCallSiteAttribute(call.raw(), LLVMAttributeFunctionIndex, tag));
    }

    /// An empty block at the end of the function.
    pub fn new_block(&self, name: &CStr) -> Block {
        Block::new(llvm!(LLVMAppendBasicBlockInContext(
            self.boolean.context(),
            self.function(),
            name.as_ptr()
        )))
    }

    pub fn jump(&self, target: Block) {
        llvm!(LLVMBuildBr(self.raw(), target.raw()));
    }

    pub fn branch(&self, condition: Value, if_true: Block, if_false: Block) -> Value {
        assert_eq!(condition.ty(), self.boolean);
        Value::new(llvm!(LLVMBuildCondBr(
            self.raw(),
            condition.raw(),
            if_true.raw(),
            if_false.raw()
        )))
    }

    /// A branch that is taken once in `odds` times.
    pub fn branch_rarely(&self, condition: Value, odds: u32, rare: Block, usual: Block) {
        llvm!(obcheck_set_weights(self.branch(condition, rare, usual), 1, odds - 1));
    }

    pub fn unreachable(&self) {
        llvm!(LLVMBuildUnreachable(self.raw()));
    }
}
