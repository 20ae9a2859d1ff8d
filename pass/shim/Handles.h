// The C++ types of the handles in the generated Bindings.h. A handle is the address of one of
// LLVM's objects, as it is in LLVM's C API.
#pragma once

#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/PassManager.h"

namespace llvm {
class PassBuilder;
} // namespace llvm

namespace obcheck::shim {

/// Rust's `Option` of a handle is the same address, or null.
template <class Handle> using Option = Handle;

/// Rust's `Box` is an address that the receiver owns.
template <class Owned> using Box = Owned *;

using AllocaRef = llvm::AllocaInst *;
using AnalysesRef = llvm::FunctionAnalysisManager *;
using BlockRef = llvm::BasicBlock *;
using BranchRef = llvm::BranchInst *;
using CallRef = llvm::CallInst *;
using ConstantIntRef = llvm::ConstantInt *;
using DebugLocation = const llvm::DILocation *;
using FunctionRef = llvm::Function *;
using GepRef = llvm::GetElementPtrInst *;
using InstructionRef = llvm::Instruction *;
using InvokeRef = llvm::InvokeInst *;
using LLVMBuilderRef = llvm::IRBuilder<> *;
using LLVMModuleRef = llvm::Module *;
using PassBuilderRef = llvm::PassBuilder *;
using PhiRef = llvm::PHINode *;
using ShuffleRef = llvm::ShuffleVectorInst *;
using TypeRef = llvm::Type *;
using ValueRef = llvm::Value *;
using VariableRef = llvm::GlobalVariable *;
using VectorTypeRef = llvm::VectorType *;

} // namespace obcheck::shim
