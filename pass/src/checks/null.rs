//! null. There is no replacement: the program goes on to the operation as written.

use obcheck_abi::Fault;
use obcheck_abi::site::{OperandType, Operation};

use super::Claim;
use crate::condition::Condition;
use crate::insert::Guard;
use crate::llvm::Value;

pub fn check(guard: &mut Guard, pointer: Value, operation: Operation) -> Option<Value> {
    if guard.checks(Fault::Null) {
        guard.require(Claim {
            fault: Fault::Null,
            condition: Condition::NonNull,
            operands: &[pointer],
            operation,
            words: &[],
            types: [OperandType::ABSENT; 2],
        });
    }
    None
}
