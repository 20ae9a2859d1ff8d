//! Constant numbers.

use inkwell::llvm_sys::core::*;

use super::kinds::ConstantIntRef;
use super::{Type, Value};

unsafe extern "C" {
    fn obcheck_round_outwards(floating: Type, signed: ConstantIntRef) -> Value;
}

impl Type {
    /// Makes an integer constant, which wraps if this type cannot hold the number.
    pub fn constant(self, number: i128) -> Value {
        self.constant_of_words(|word| (number >> (word * 64).min(127)) as u64)
    }

    pub fn power_of_two(self, exponent: u32) -> Value {
        self.constant_of_words(|word| u64::from(word == exponent / 64) << (exponent % 64))
    }

    pub fn signed_min(self) -> Value {
        self.power_of_two(self.bits() - 1)
    }

    pub fn signed_max(self) -> Value {
        self.signed_min().complement()
    }

    pub fn floating(self, number: f64) -> Value {
        assert!(self.is_floating());
        Value::of(self.basic().into_float_type().const_float(number))
    }

    pub fn zero(self) -> Value {
        Value::new(llvm!(LLVMConstNull(self.raw())))
    }

    pub fn poison(self) -> Value {
        Value::new(llvm!(LLVMGetPoison(self.raw())))
    }

    /// The value of this floating type that is nearest to `signed` and no nearer to zero.
    pub fn round_outwards(self, signed: Value) -> Value {
        assert!(self.is_floating() && signed.is_integer_constant());
        llvm!(obcheck_round_outwards(self, signed))
    }

    fn constant_of_words(self, word: impl Fn(u32) -> u64) -> Value {
        assert!(self.is_integer());
        let words: Vec<u64> = (0..self.bits().div_ceil(64)).map(word).collect();
        Value::of(self.integer().const_int_arbitrary_precision(&words))
    }
}

impl Value {
    fn is_integer_constant(self) -> bool {
        !llvm!(LLVMIsAConstantInt(self.raw())).is_null() && self.ty().is_integer()
    }

    pub fn complement(self) -> Value {
        assert!(self.is_integer_constant());
        Value::of(self.basic().into_int_value().const_not())
    }

    /// The signed value of an integer constant of up to 64 bits.
    pub fn as_i64(self) -> Option<i64> {
        self.is_integer_constant()
            .then(|| self.basic().into_int_value().get_sign_extended_constant())?
    }

    /// Whether this is the constant zero, false or null.
    pub fn is_zero(self) -> bool {
        llvm!(LLVMIsNull(self.raw())) != 0
    }
}
