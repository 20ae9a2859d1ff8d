//! Makes instructions on vectors of integers, which inkwell keeps apart from those on integers.

use inkwell::llvm_sys::core::*;

use super::{Builder, UNNAMED, built};
use crate::llvm::{IntPredicate, Kind, Type, Value};

impl Type {
    /// The number of lanes and the type of each. None unless this is a vector of fixed length.
    pub fn lanes(self) -> Option<(u32, Type)> {
        (self.kind() == Kind::LLVMVectorTypeKind).then(|| {
            llvm!((LLVMGetVectorSize(self.raw()), Type::new(LLVMGetElementType(self.raw()))))
        })
    }

    /// The type of a lane, or this type itself if it is no vector.
    pub fn lane(self) -> Type {
        self.lanes().map_or(self, |(_, lane)| lane)
    }
}

impl Builder {
    pub fn compare_lanes(&self, predicate: IntPredicate, left: Value, right: Value) -> Value {
        assert_eq!(left.ty(), right.ty());
        let [left, right] = [left, right].map(|side| side.basic().into_vector_value());
        built(self.inner.build_int_compare(predicate, left, right, ""))
    }

    pub fn select_lanes(&self, conditions: Value, if_true: Value, if_false: Value) -> Value {
        assert_eq!(if_true.ty(), if_false.ty());
        let conditions = conditions.basic().into_vector_value();
        built(self.inner.build_select(conditions, if_true.basic(), if_false.basic(), ""))
    }

    /// Extends or truncates each lane.
    pub fn resize_lanes(&self, vector: Value, to: Type, is_signed: bool) -> Value {
        assert!(vector.ty().lane().is_integer() && to.lane().is_integer());
        let (builder, vector) = (self.raw(), vector.raw());
        Value::new(llvm!(LLVMBuildIntCast2(builder, vector, to.raw(), is_signed.into(), UNNAMED)))
    }

    pub fn lane(&self, vector: Value, index: Value) -> Value {
        let (vector, index) = (vector.basic().into_vector_value(), index.basic().into_int_value());
        built(self.inner.build_extract_element(vector, index, ""))
    }

    /// The greatest lane, as unsigned.
    pub fn greatest_lane(&self, vector: Value) -> Value {
        self.intrinsic("llvm.vector.reduce.umax", &[vector.ty()], &[vector])
    }

    /// The index of the first lane that is true, or else of the last lane.
    pub fn first_true_lane(&self, conditions: Value) -> Value {
        let (count, _) = conditions.ty().lanes().expect("the conditions are a vector");
        let index = self.integer_type(32);
        let mut indices: Vec<_> = (0..count).map(|it| index.constant(it.into()).raw()).collect();
        let indices = Value::new(llvm!(LLVMConstVector(indices.as_mut_ptr(), count)));
        let last = self.splat(index.constant((count - 1).into()), indices.ty());
        let candidates = self.select_lanes(conditions, indices, last);
        self.intrinsic("llvm.vector.reduce.umin", &[indices.ty()], &[candidates])
    }
}
