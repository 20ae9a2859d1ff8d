#include "operations/Exits.h"
#include "markers/Tree.h"
#include "operations/Calls.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

using namespace clang;

namespace obcheck {

Stmt *Exits::markReturn(ReturnStmt *S) {
  const auto *Function = dyn_cast<FunctionDecl>(Marks.owner());
  Expr *Value = S->getRetValue();
  if (!Function)
    return S;
  if (Value && Value->isPRValue() && Function->hasAttr<ReturnsNonNullAttr>())
    markNonNull(Marks, operand(S, 0), OnPointer::Result(), S->getReturnLoc());
  if (!Function->isNoReturn())
    return S;
  if (Value && !Value->getType()->isVoidType()) {
    Marks.leaveUnchecked(AtPoint::Noreturn(), Skip::ReturnsValue, S->getReturnLoc());
    return S;
  }
  Expr *Marker = Marks.pointMarker(AtPoint::Noreturn(), S->getReturnLoc());
  if (!Marker)
    return S;
  // The operand runs first, and may well be the call that never returns.
  llvm::SmallVector<Stmt *, 3> Steps = {Marker, S};
  if (Value)
    Steps = {Value, Marker, ReturnStmt::Create(Context, S->getReturnLoc(), nullptr, nullptr)};
  return block(Steps, S->getSourceRange());
}

void Exits::markFunction(FunctionDecl *Function) {
  if (auto *Coroutine = dyn_cast_or_null<CoroutineBodyStmt>(Function->getBody()))
    return markCoroutine(Function, Coroutine);
  if (Function->getBody() && !isa<CXXConstructorDecl, CXXDestructorDecl>(Function)) {
    markEnd(Function);
    markDeallocation(Function);
  }
  if (const auto *Method = dyn_cast<CXXMethodDecl>(Function))
    markPureCalls(Method->getParent());
}

/// CodeGen emits what follows the body only if control can get there.
void Exits::markEnd(FunctionDecl *Function) {
  Stmt *Body = Function->getBody();
  const auto *Block = dyn_cast<CompoundStmt>(Body);
  QualType Type = Function->getReturnType();
  bool NeedsValue =
      Context.getLangOpts().CPlusPlus && !Type->isVoidType() && !Function->hasImplicitReturnZero();
  if ((!NeedsValue && !Function->isNoReturn()) || Marks.isInImplicitCode() ||
      (Block && isa_and_present<ReturnStmt>(Block->body_back())))
    return;
  SourceLocation End = Body->getEndLoc();
  bool ReturnsZero = !Function->isNoReturn() && Type->isScalarType();
  Expr *Marker = Marks.pointMarker(
      Function->isNoReturn() ? AtPoint::Noreturn() : AtPoint::FlowOff(ReturnsZero), End, Type);
  if (!Marker)
    return;
  llvm::SmallVector<Stmt *, 3> Steps = {Body, Marker};
  if (ReturnsZero) {
    // The parentheses give the value a position, which coverage mapping insists on.
    Expr *Zero = new (Context) ParenExpr(End, End, new (Context) ImplicitValueInitExpr(Type));
    Steps.push_back(ReturnStmt::Create(Context, End, Zero, nullptr));
  }
  Function->setBody(block(Steps, Body->getSourceRange()));
}

void Exits::markCoroutine(FunctionDecl *Function, CoroutineBodyStmt *Body) {
  Stmt *Written = Body->getBody();
  if (isa_and_present<CoreturnStmt>(Body->getFallthroughHandler()))
    return;
  // Sema puts a function-try-block into a block that has no position.
  const auto *Block = dyn_cast<CompoundStmt>(Written);
  bool IsUnplaced = Block && Block->getEndLoc().isInvalid() && !Block->body_empty();
  SourceLocation End = (IsUnplaced ? Block->body_back() : Written)->getEndLoc();
  if (Expr *Marker = Marks.pointMarker(AtPoint::FlowOffCoroutine(), End, Function->getReturnType()))
    operand(Body, 0) = block({Written, Marker}, Written->getSourceRange());
}

void Exits::markDeallocation(FunctionDecl *Function) {
  if (!Function->getDeclName().isAnyOperatorDelete() || !Context.getLangOpts().CXXExceptions ||
      Function->getType()->castAs<FunctionProtoType>()->isNothrow())
    return;
  SourceLocation Place = Function->getLocation();
  Expr *Marker = Marks.pointMarker(AtPoint::DeallocationThrows(), Place);
  if (!Marker)
    return;
  SourceRange Range = Function->getBody()->getSourceRange();
  Expr *Rethrow = new (Context) CXXThrowExpr(nullptr, Context.VoidTy, Place, false);
  Stmt *Handler =
      new (Context) CXXCatchStmt(Range.getEnd(), nullptr, block({Marker, Rethrow}, Range.getEnd()));
  Function->setBody(
      CXXTryStmt::Create(Context, Range.getBegin(), block(Function->getBody(), Range), Handler));
}

/// Makes a function that the pass puts into the pure slots of the class's vtable. That way
/// no virtual call pays anything.
void Exits::markPureCalls(const CXXRecordDecl *Class) {
  if (!Class->isAbstract() || !AbstractClasses.insert(Class).second)
    return;
  Expr *Marker = Marks.pointMarker(AtPoint::PureVirtual(), Class->getLocation(),
                                   Context.getCanonicalTagType(Class));
  if (!Marker)
    return;
  std::string Vtable;
  llvm::raw_string_ostream Out(Vtable);
  Mangler->mangleCXXVTable(Class, Out);
  Marks.definePureCall(Vtable, block(Marker, Class->getLocation()));
}

CompoundStmt *Exits::block(ArrayRef<Stmt *> Statements, SourceRange Range) {
  return CompoundStmt::Create(Context, Statements, {}, Range.getBegin(), Range.getEnd());
}

} // namespace obcheck
