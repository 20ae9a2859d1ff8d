// Gives one spelling to what differs among the versions of LLVM.
#pragma once

#include "llvm/Analysis/CaptureTracking.h"
#include "llvm/Analysis/VectorUtils.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/Operator.h"

#if LLVM_VERSION_MAJOR >= 22
#include "llvm/Plugins/PassPlugin.h"
#else
#include "llvm/Passes/PassPlugin.h"
#endif

namespace obcheck::shim {

/// Says that the callee may compare the address, but keeps no way to access the object.
inline llvm::Attribute onlyAddressCaptured(llvm::LLVMContext &Context) {
#if LLVM_VERSION_MAJOR >= 21
  return llvm::Attribute::getWithCaptureInfo(Context, llvm::CaptureComponents::Address);
#else
  return llvm::Attribute::get(Context, llvm::Attribute::NoCapture);
#endif
}

inline bool mayBeKept(const llvm::Value *Pointer) {
#if LLVM_VERSION_MAJOR >= 21
  return llvm::capturesAnything(
      llvm::PointerMayBeCaptured(Pointer, true, llvm::CaptureComponents::Provenance));
#else
  return llvm::PointerMayBeCaptured(Pointer, true, true);
#endif
}

inline bool isPointerAsInteger(const llvm::Value *V) {
#if LLVM_VERSION_MAJOR >= 22
  return llvm::isa<llvm::PtrToIntOperator, llvm::PtrToAddrOperator>(V);
#else
  return llvm::isa<llvm::PtrToIntOperator>(V);
#endif
}

/// Whether the vector form of the call takes this argument as a scalar.
inline bool staysScalar(const llvm::IntrinsicInst *Call, unsigned Argument) {
#if LLVM_VERSION_MAJOR >= 20
  return llvm::isVectorIntrinsicWithScalarOpAtArg(Call->getIntrinsicID(), Argument, nullptr);
#else
  return llvm::isVectorIntrinsicWithScalarOpAtArg(Call->getIntrinsicID(), Argument);
#endif
}

#if LLVM_VERSION_MAJOR >= 20
using OffsetTerms = llvm::SmallMapVector<llvm::Value *, llvm::APInt, 4>;
#else
using OffsetTerms = llvm::MapVector<llvm::Value *, llvm::APInt>;
#endif

/// The form in which the registry of targets takes the module's triple.
inline auto tripleOf(const llvm::Module &M) {
#if LLVM_VERSION_MAJOR == 21
  return M.getTargetTriple().str();
#else
  return M.getTargetTriple();
#endif
}

/// Whether a default pipeline says if a link-time optimiser follows it.
constexpr bool PipelinesKnowTheirPhase = LLVM_VERSION_MAJOR >= 20;

} // namespace obcheck::shim
