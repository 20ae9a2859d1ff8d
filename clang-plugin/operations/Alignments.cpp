#include "operations/Alignments.h"
#include "markers/Tree.h"
#include "clang/AST/Attr.h"
#include "clang/AST/RecordLayout.h"
#include "clang/AST/StmtOpenMP.h"
#include "clang/Basic/Builtins.h"

using namespace clang;

namespace obcheck {
namespace {

/// Zero if it is not a constant.
uint64_t constantOf(const Expr *Alignment, const ASTContext &Context) {
  std::optional<llvm::APSInt> Value = Alignment->getIntegerConstantExpr(Context);
  return Value ? Value->getLimitedValue() : 0;
}

Stmt *markPromise(Markers &Marks, Stmt *Pointer, uint64_t Alignment, SourceLocation Place) {
  if (cast<Expr>(Pointer)->getType()->isPointerType())
    Marks.markObject(Pointer, OnPointer::AlignmentPromise(Alignment), Place, {});
  return Pointer;
}

/// The alignment that a call promises of its result. It is zero if only CodeGen knows it.
std::optional<uint64_t> promisedBy(const CallExpr *Call, const ASTContext &Context) {
  const Decl *Callee = Call->getCalleeDecl();
  unsigned ID = Call->getBuiltinCallee();
  if (ID == Builtin::BI__builtin_assume_aligned)
    return constantOf(Call->getArg(1), Context);
  // The C library's own allocators keep their word, and take alignments that are no power of two.
  if (!Callee || ID)
    return std::nullopt;
  if (const auto *Promise = Callee->getAttr<AssumeAlignedAttr>())
    return constantOf(Promise->getAlignment(), Context);
  if (const auto *Promise = Callee->getAttr<AllocAlignAttr>();
      Promise && !Promise->isImplicit() && !isa<CXXOperatorCallExpr>(Call))
    return constantOf(Call->getArg(Promise->getParamIndex().getASTIndex()), Context);
  return std::nullopt;
}

/// The `align_value` of the variable that is read, or else that of its typedef.
const AlignValueAttr *promiseOf(const Expr *Object) {
  const VarDecl *Variable = namedVariable(Object);
  if (Variable && Variable->hasAttr<AlignValueAttr>())
    return Variable->getAttr<AlignValueAttr>();
  const auto *Alias = Object->getType()->getAs<TypedefType>();
  return Alias ? Alias->getDecl()->getAttr<AlignValueAttr>() : nullptr;
}

Stmt *markNew(Markers &Marks, CXXNewExpr *E) {
  ASTContext &Context = Marks.context();
  const FunctionDecl *Allocator = E->getOperatorNew();
  QualType Type = E->getAllocatedType();
  uint32_t Alignment = alignmentOf(Type, Context);
  Stmt *Result = E;
  if (Allocator->isReservedGlobalPlacementOperator() && !E->shouldNullCheckAllocation()) {
    uint64_t Size = E->isArray() ? 0 : Context.getTypeSizeInChars(Type).getQuantity();
    PointerUse Storage{Dereference::Construct, /*may_be_null=*/true, Alignment, Size,
                       /*writes=*/true};
    Marks.markPointer(asChild(E->getPlacementArgs()[0]), OnPointer::Use(Storage), E->getBeginLoc(),
                      Context.getPointerType(Type));
  } else {
    // The global `operator new` throws if it has no memory.
    bool MustNotBeNull =
        !E->shouldNullCheckAllocation() && !Allocator->isReplaceableGlobalAllocationFunction();
    Marks.markPointer(Result, OnPointer::Allocation(Alignment, MustNotBeNull), E->getBeginLoc());
  }
  return Result;
}

/// An `aligned` clause has no expression that is evaluated, so each pointer is read before the
/// loop.
Stmt *markAlignedClauses(Markers &Marks, OMPExecutableDirective *S) {
  ASTContext &Context = Marks.context();
  llvm::SmallVector<Stmt *> Steps;
  for (const auto *Clause : S->getClausesOfKind<OMPAlignedClause>()) {
    for (const Expr *Listed : llvm::make_range(Clause->varlist_begin(), Clause->varlist_end())) {
      QualType Type = Listed->getType();
      if (!Type->isPointerType() || !Listed->isGLValue())
        continue;
      const Expr *Written = Clause->getAlignment();
      uint64_t Alignment = Written ? constantOf(Written, Context)
                                   : Context.getOpenMPDefaultSimdAlign(Type->getPointeeType()) /
                                         Context.getCharWidth();
      Expr *Read =
          Marks.convert(const_cast<Expr *>(Listed), Type.getUnqualifiedType(), CK_LValueToRValue);
      if (Stmt *Marked = markPromise(Marks, Read, Alignment, Listed->getExprLoc()); Marked != Read)
        Steps.push_back(Marked);
    }
  }
  if (Steps.empty())
    return S;
  Steps.push_back(S);
  return CompoundStmt::Create(Context, Steps, {}, S->getBeginLoc(), S->getEndLoc());
}

} // namespace

/// These are the rules of CodeGen's `getNaturalTypeAlignment`.
uint32_t alignmentOf(QualType Pointee, const ASTContext &Context) {
  if (Pointee->isIncompleteType() || !Pointee->isObjectType() || Pointee->isSizelessType() ||
      Pointee.getQualifiers().hasUnaligned())
    return 0;
  uint64_t Alignment = Context.getTypeAlignInChars(Pointee).getQuantity();
  // The object may be a base, without its virtual bases.
  if (const auto *Class = Pointee->getAsCXXRecordDecl(); Class && !Class->isEffectivelyFinal())
    Alignment = std::min<uint64_t>(
        Alignment, Context.getASTRecordLayout(Class).getNonVirtualAlignment().getQuantity());
  if (unsigned Most = Context.getLangOpts().MaxTypeAlign;
      Most && !Context.isAlignmentRequired(Pointee))
    Alignment = std::min<uint64_t>(Alignment, Most);
  return Alignment == 1 ? 0 : Alignment;
}

Stmt *markAlignments(Markers &Marks, Stmt *S) {
  if (auto *Call = dyn_cast<CallExpr>(S); Call && Call->isPRValue()) {
    if (std::optional<uint64_t> Alignment = promisedBy(Call, Marks.context()))
      return markPromise(Marks, S, *Alignment, Call->getBeginLoc());
  } else if (auto *Read = dyn_cast<CastExpr>(S); Read && Read->getCastKind() == CK_LValueToRValue) {
    if (const AlignValueAttr *Promise = promiseOf(Read->getSubExpr()))
      return markPromise(Marks, S, constantOf(Promise->getAlignment(), Marks.context()),
                         Read->getExprLoc());
  } else if (auto *New = dyn_cast<CXXNewExpr>(S)) {
    return markNew(Marks, New);
  } else if (isa<OMPSimdDirective, OMPForSimdDirective, OMPParallelForSimdDirective>(S)) {
    return markAlignedClauses(Marks, cast<OMPExecutableDirective>(S));
  }
  return S;
}

} // namespace obcheck
