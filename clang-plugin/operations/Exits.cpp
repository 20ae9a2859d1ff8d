#include "operations/Exits.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "operations/NonNull.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "clang/AST/VTTBuilder.h"

using namespace clang;

namespace obcheck {
namespace {

/// The result type as it is written. It is null for a block that infers it.
QualType declaredResult(const Decl *Owner) {
  if (const auto *Function = dyn_cast<FunctionDecl>(Owner))
    return Function->getReturnType();
  const auto *Block = dyn_cast<BlockDecl>(Owner);
  if (!Block || Block->blockMissingReturnType() || !Block->getSignatureAsWritten())
    return {};
  QualType Written = Block->getSignatureAsWritten()->getType();
  return Written->isFunctionType() ? Written->castAs<FunctionType>()->getReturnType() : Written;
}

/// The number of the mark, if S is the call of a marker.
std::optional<MarkID> numberOf(const Stmt *S) {
  const auto *Call = dyn_cast<CallExpr>(S);
  const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
  if (!Callee || !Callee->getIdentifier() || !Callee->getName().starts_with(NumberMarker))
    return std::nullopt;
  const Expr *Number = Call->getArg(Markers::isPointerMarker(Call) ? 1 : 0);
  return cast<IntegerLiteral>(Number)->getValue().getZExtValue();
}

} // namespace

void Exits::note(Stmt *S) {
  auto *Attributed = dyn_cast<AttributedStmt>(S);
  if (!Attributed || !hasSpecificAttr<MustTailAttr>(Attributed->getAttrs()))
    return;
  if (auto *Return = dyn_cast<ReturnStmt>(Attributed->getSubStmt())) {
    TailCalls.try_emplace(Return, Return->getRetValue());
    TailCallers.insert(Marks.owner());
  }
}

Stmt *Exits::markReturn(ReturnStmt *S) {
  const auto *Function = dyn_cast<FunctionDecl>(Marks.owner());
  Expr *TailCall = TailCalls.lookup(S);
  markResult(S, TailCall != nullptr);
  if (TailCall)
    restoreTailCall(S, TailCall);
  if (!Function || !Function->isNoReturn())
    return S;
  if (TailCall) {
    Marks.leaveUnchecked(AtPoint::NoreturnReturn(), Skip::TailCall, S->getReturnLoc());
    return S;
  }
  Expr *Marker = Marks.pointMarker(AtPoint::NoreturnReturn(), S->getReturnLoc());
  return Marker ? static_cast<Stmt *>(block({Marker, S}, S->getSourceRange())) : S;
}

void Exits::markResult(ReturnStmt *S, bool IsTailCall) {
  const Decl *Owner = Marks.owner();
  QualType Type = declaredResult(Owner);
  if (Type.isNull() || !S->getRetValue() || !S->getRetValue()->isPRValue())
    return;
  NonNullBy Declared{Owner->hasAttr<ReturnsNonNullAttr>() &&
                         (Type->isPointerType() || Type->isBlockPointerType()),
                     isNonNullType(Type)};
  if (!Declared.attribute && !Declared.qualifier)
    return;
  const auto *Function = dyn_cast<FunctionDecl>(Owner);
  bool Allocates =
      Declared.attribute && Function && Function->isReplaceableGlobalAllocationFunction();
  NeverNull What = Allocates ? NeverNull::Allocation() : NeverNull::Result(Declared);
  if (IsTailCall)
    return Marks.leaveUnchecked(OnPointer::NonNull(What), Skip::TailCall, S->getReturnLoc());
  MarkID Next = Marks.nextMark();
  markNonNull(Marks, operand(S, 0), What, S->getReturnLoc());
  if (Declared.qualifier && Marks.nextMark() != Next && Marks.isChecked(Next))
    NonNullReturns.try_emplace(Owner, S->getReturnLoc());
}

/// CodeGen takes the operand of a `musttail` return for the call, whatever has been put round it.
void Exits::restoreTailCall(ReturnStmt *S, Expr *Call) {
  llvm::SmallVector<const Stmt *> Wrappers = {S->getRetValue()};
  while (!Wrappers.empty()) {
    const Stmt *Wrapper = Wrappers.pop_back_val();
    if (!Wrapper || Wrapper == Call)
      continue;
    if (std::optional<MarkID> Mark = numberOf(Wrapper); Mark && *Mark != NoMark)
      Marks.abandon(*Mark, Skip::TailCall);
    llvm::append_range(Wrappers, Wrapper->children());
  }
  S->setRetValue(Call);
}

/// The markers come before the body, which may change the parameters.
void Exits::markParameters(Decl *Owner) {
  auto Return = NonNullReturns.find(Owner);
  if (Return == NonNullReturns.end() || isa<CoroutineBodyStmt>(Owner->getBody()))
    return;
  auto *Function = dyn_cast<FunctionDecl>(Owner);
  llvm::SmallVector<Stmt *> Steps;
  for (ParmVarDecl *Parameter :
       Function ? Function->parameters() : cast<BlockDecl>(Owner)->parameters()) {
    QualType Type = Parameter->getType();
    if (!isNonNullType(Type))
      continue;
    Expr *Name = DeclRefExpr::Create(Context, {}, {}, Parameter, false, Parameter->getLocation(),
                                     Type, VK_LValue);
    Steps.push_back(Marks.convert(Name, Type.getUnqualifiedType(), CK_LValueToRValue));
    markAsBool(Marks, Steps.back(), OnInteger::NonNull(NeverNull::Received()), Return->second,
               Type);
  }
  if (Steps.empty())
    return;
  Steps.push_back(Owner->getBody());
  CompoundStmt *Body = block(Steps, Owner->getBody()->getSourceRange());
  if (Function)
    Function->setBody(Body);
  else
    cast<BlockDecl>(Owner)->setBody(Body);
}

void Exits::markFunction(FunctionDecl *Function) {
  if (auto *Coroutine = dyn_cast_or_null<CoroutineBodyStmt>(Function->getBody()))
    return markCoroutine(Function, Coroutine);
  if (Function->getBody() && !isa<CXXConstructorDecl, CXXDestructorDecl>(Function)) {
    markEnd(Function);
    markDeallocation(Function);
  } else if (Function->getBody() && Function->isNoReturn()) {
    markSpecialEnd(Function);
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

/// A destructor's members and bases are destroyed after its body, and one of those may keep the
/// promise. CodeGen needs a function-try-block to stay the body itself.
void Exits::markSpecialEnd(FunctionDecl *Function) {
  Stmt *Body = Function->getBody();
  Expr *Marker = Marks.pointMarker(AtPoint::NoreturnReturn(), Body->getEndLoc());
  if (!Marker)
    return;
  if (auto *Try = dyn_cast<CXXTryStmt>(Body))
    operand(Try, 0) = block({Marker, Try->getTryBlock()}, Try->getTryBlock()->getSourceRange());
  else
    Function->setBody(block({Marker, Body}, Body->getSourceRange()));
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
  if (!host::isOperatorDelete(Function) || !Context.getLangOpts().CXXExceptions ||
      Function->getType()->castAs<FunctionProtoType>()->isNothrow())
    return;
  SourceLocation Place = Function->getLocation();
  if (TailCallers.contains(Function))
    return Marks.leaveUnchecked(AtPoint::DeallocationThrows(), Skip::TailCall, Place);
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

/// While a base that has virtual bases is built, it has a vtable that belongs to the whole class.
void Exits::markPureCalls(const CXXRecordDecl *Class) {
  if (!Class->isDynamicClass() || !Marks.mayCover(Fault::PureVirtualCall) ||
      !SeenClasses.insert(Class).second)
    return;
  std::string Vtable;
  llvm::raw_string_ostream Out(Vtable);
  if (Class->isAbstract()) {
    Mangler->mangleCXXVTable(Class, Out);
    markPureSlots(Class, Vtable);
  }
  auto *Itanium = dyn_cast<ItaniumMangleContext>(Mangler.get());
  if (!Itanium || Class->getNumVBases() == 0)
    return;
  VTTBuilder Builder(Context, Class, /*GenerateDefinition=*/true);
  for (const VTTVTable &Table : Builder.getVTTVTables()) {
    if (Table.getBase() == Class || !Table.getBase()->isAbstract())
      continue;
    Vtable.clear();
    Itanium->mangleCXXCtorVTable(Class, Table.getBaseOffset().getQuantity(), Table.getBase(), Out);
    markPureSlots(Table.getBase(), Vtable);
  }
}

/// Makes a function that the pass puts into the pure slots of a vtable of Class. That way no
/// virtual call pays anything.
void Exits::markPureSlots(const CXXRecordDecl *Class, StringRef Vtable) {
  if (Expr *Marker =
          Marks.pointMarker(AtPoint::PureVirtual(), Class->getLocation(), host::typeOf(Class)))
    Marks.definePureCall(Vtable, block(Marker, Class->getLocation()));
}

CompoundStmt *Exits::block(ArrayRef<Stmt *> Statements, SourceRange Range) {
  return CompoundStmt::Create(Context, Statements, {}, Range.getBegin(), Range.getEnd());
}

} // namespace obcheck
