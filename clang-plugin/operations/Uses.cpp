// Forming an lvalue through null is no use of it. So each use is followed back through members,
// subscripts and offsets to the pointer that it started from.

#include "operations/Uses.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "operations/Alignments.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/RecordLayout.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/Builtins.h"
#include "clang/Basic/TargetInfo.h"
#include "llvm/Support/Regex.h"

using namespace clang;

namespace obcheck {
namespace {

/// Whether the result of E is its operand, at most moved within the same object.
bool staysInObject(const CastExpr *E) {
  switch (E->getCastKind()) {
  case CK_NoOp:
  case CK_LValueBitCast:
  case CK_UncheckedDerivedToBase:
    return true;
  case CK_BitCast:
    return E->getSubExpr()->getType()->isPointerType();
  case CK_DerivedToBase:
  case CK_BaseToDerived:
    // A null pointer stays null, so its result can be tested just as well.
    return E->isGLValue();
  default:
    return false;
  }
}

/// The bytes that any object of the class has. It may be a base, and may be allocated without the
/// members that it does not use: any member of a C structure, or else an array or a union.
uint64_t leastSize(const RecordDecl *Record, const ASTContext &Context) {
  const auto *Class = dyn_cast<CXXRecordDecl>(Record);
  if (Class && Class->isEmpty())
    return 0;
  if (!Class || Class->isCLike() || Class->isUnion())
    return 1;
  const ASTRecordLayout &Layout = Context.getASTRecordLayout(Class);
  uint64_t Bits = Context.getCharWidth();
  for (const FieldDecl *Field : Class->fields()) {
    if (!Field->getType()->isScalarType() && !Field->getType()->isReferenceType())
      break;
    if (!Field->isBitField())
      Bits = Layout.getFieldOffset(Field->getFieldIndex()) + Context.getTypeSize(Field->getType());
  }
  return Bits / Context.getCharWidth();
}

/// What the derived object needs from the address of its empty base on.
uint64_t sizeFromEmptyBase(const CastExpr *E, const ASTContext &Context) {
  const CXXRecordDecl *Class = E->getSubExpr()->getType()->getAsCXXRecordDecl();
  uint64_t Size = leastSize(Class, Context);
  for (const CXXBaseSpecifier *Step : E->path()) {
    const CXXRecordDecl *Base = Step->getType()->getAsCXXRecordDecl();
    if (Step->isVirtual() || !Context.getASTRecordLayout(Class).getBaseClassOffset(Base).isZero())
      return 0;
    Class = Base;
  }
  return Size;
}

bool isOffset(const BinaryOperator *E, ASTContext &Context) {
  // GNU C defines `(char *)0 + n` as a cast of n.
  return E->isAdditiveOp() && !BinaryOperator::isNullPointerArithmeticExtension(
                                  Context, E->getOpcode(), E->getLHS(), E->getRHS());
}

bool mayLeadBack(Expr *Offset) {
  const auto *Binary = dyn_cast<BinaryOperator>(Offset);
  const auto *Index = cast<Expr>(operand(Offset, 1 - pointerSide(Offset)));
  return (Binary && Binary->getOpcode() == BO_Sub) ||
         !isa<IntegerLiteral>(Index->IgnoreParenImpCasts());
}

/// Whether the assembly may use an operand's address without accessing ordinary memory there: in
/// another segment, to prefetch, or only to compute with.
bool mayOnlyUseAddress(const GCCAsmStmt *S, const ASTContext &Context) {
  static const llvm::Regex Signs(
      "(^|[^a-z0-9_])([fg]s|lea[wlq]?|prefetch[a-z0-9]*|prfu?m|pld)([^a-z0-9_]|$)",
      llvm::Regex::IgnoreCase);
  return Signs.match(S->generateAsmString(Context));
}

} // namespace

bool crossesVirtualBase(const CastExpr *E) {
  return llvm::any_of(E->path(), [](const CXXBaseSpecifier *Base) { return Base->isVirtual(); });
}

bool isOutputInRegister(const GCCAsmStmt *S, unsigned Index, const ASTContext &Context) {
  if (Index >= S->getNumOutputs())
    return false;
  TargetInfo::ConstraintInfo Constraint(S->getOutputConstraint(Index), "");
  return Context.getTargetInfo().validateOutputConstraint(Constraint) && !Constraint.allowsMemory();
}

bool startsAtLiteralNull(const Expr *E, ASTContext &Context) {
  constexpr int LongestPath = 16;
  for (int Step = 0; Step < LongestPath; ++Step) {
    E = E->IgnoreParens();
    const auto *Cast = dyn_cast<CastExpr>(E);
    if (Cast && Cast->getCastKind() == CK_NullToPointer)
      return true;
    if (Cast && Cast->getCastKind() == CK_IntegralToPointer)
      return Cast->getSubExpr()->isEvaluatable(Context);
    if ((Cast && Cast->getCastKind() == CK_LValueToRValue) ||
        !isa<CastExpr, MemberExpr, ArraySubscriptExpr, UnaryOperator, BinaryOperator>(E))
      return false;
    E = cast<Expr>(*E->child_begin());
  }
  return false;
}

void Uses::mark(Stmt *S) {
  if (auto *Cast = dyn_cast<CastExpr>(S)) {
    markCast(Cast);
  } else if (auto *Call = dyn_cast<CallExpr>(S)) {
    markCall(Call);
  } else if (auto *Binary = dyn_cast<BinaryOperator>(S)) {
    if (Binary->isAssignmentOp())
      use(Binary->getLHS(), Dereference::Store, {Binary->isCompoundAssignmentOp(), true});
  } else if (auto *Unary = dyn_cast<UnaryOperator>(S)) {
    if (Unary->isIncrementDecrementOp())
      use(Unary->getSubExpr(), Dereference::Store, {true, true});
  } else if (auto *Member = dyn_cast<MemberExpr>(S)) {
    markMember(Member);
  } else if (auto *Atomic = dyn_cast<AtomicExpr>(S)) {
    // Clang handles an object that is too loosely aligned for the instruction.
    markPointer(operand(S, 0), {Dereference::Access, 0, false}, Atomic->getBuiltinLoc());
  } else if (auto *Delete = dyn_cast<CXXDeleteExpr>(S); Delete && !Delete->isArrayForm()) {
    markUnlessNull(operand(S, 0), Delete->getBeginLoc());
  } else if (auto *Query = dyn_cast<CXXTypeidExpr>(S); Query && Query->isPotentiallyEvaluated()) {
    // `typeid(*p)` throws for null.
    auto *Unary = dyn_cast<UnaryOperator>(Query->getExprOperand()->IgnoreParens());
    const auto *Binary = dyn_cast<BinaryOperator>(Query->getExprOperand()->IgnoreParens());
    if (Unary && Unary->getOpcode() == UO_Deref)
      markUnlessNull(operand(Unary, 0), Unary->getOperatorLoc());
    else if (isa<MemberExpr, ArraySubscriptExpr>(Query->getExprOperand()->IgnoreParens()) ||
             (Binary && Binary->isPtrMemOp()))
      markObject(Query->getExprOperand(), {Dereference::Access});
  } else if (auto *Assembly = dyn_cast<GCCAsmStmt>(S)) {
    markAssembly(Assembly);
  } else if (isa<CXXConstructExpr, InitListExpr, CXXParenListInitExpr, LambdaExpr, CXXNewExpr,
                 ReturnStmt>(S)) {
    const auto *Construct = dyn_cast<CXXConstructExpr>(S);
    for (Stmt *Child : S->children())
      markBinding(Child, Construct && Construct->getConstructor()->isTrivial());
  }
}

void Uses::markBinding(Stmt *Value, bool IsTrivialCopy) {
  auto *E = dyn_cast_or_null<Expr>(Value);
  if (!E || !E->isGLValue())
    return;
  if (!IsTrivialCopy)
    notePackedBinding(E, Dereference::BindReference);
  use(E, Dereference::BindReference);
}

void Uses::notePackedBinding(const Expr *Object, Dereference How) {
  Object = Object->IgnoreParenNoopCasts(Context);
  if (isa<MemberExpr, ArraySubscriptExpr>(Object) && Markers::hasAddress(Object) &&
      Marks.liesInPacked(Object))
    PackedBindings.try_emplace(Object, How);
}

Stmt *Uses::markPackedBinding(Stmt *S) {
  auto Binding = PackedBindings.find(S);
  if (Binding == PackedBindings.end())
    return S;
  auto *Object = cast<Expr>(S);
  PointerUse What{Binding->second, /*may_be_null=*/false, alignmentOf(Object->getType(), Context),
                  /*used_size=*/0, /*writes=*/false};
  Marks.markAddress(S, OnPointer::Use(What), Object->getExprLoc(),
                    Context.getPointerType(Object->getType()));
  return S;
}

/// For an operation that takes null, but uses the object behind any other pointer.
void Uses::markUnlessNull(Stmt *&Pointer, SourceLocation Place) {
  QualType Pointee = cast<Expr>(Pointer)->getType()->getPointeeType();
  if (Pointee.isNull() || Pointee.hasAddressSpace())
    return;
  Use Path{Dereference::Access};
  Marks.markPointer(Pointer, OnPointer::Use(takeFrom(Path, Pointee, /*MayBeNull=*/false)), Place);
}

/// CodeGen loads and stores an operand in a register. Only the assembly knows how much it uses of
/// one in memory, and what alignment that needs. But an object whose member is named has to be
/// aligned.
void Uses::markAssembly(GCCAsmStmt *S) {
  for (auto [Index, Child] : llvm::enumerate(S->children())) {
    auto *Operand = dyn_cast_or_null<Expr>(Child);
    if (!Operand || !Operand->isGLValue())
      continue;
    if (isOutputInRegister(S, Index, Context))
      use(Operand, Dereference::Store);
    else if (!mayOnlyUseAddress(S, Context))
      markObject(Operand, {Dereference::Access, 0,
                           /*NeedsAlignment=*/isa<MemberExpr>(Operand->IgnoreParens())});
  }
}

void Uses::markMember(MemberExpr *E) {
  const auto *Field = dyn_cast<FieldDecl>(E->getMemberDecl());
  if (Field)
    WithMember.insert(E->getBase()->IgnoreParens());
  if (Field && Field->getType()->isReferenceType()) {
    // Naming a reference member reads it.
    if (E->isArrow())
      markPointer(operand(E, 0), {Dereference::Load}, E->getOperatorLoc());
    else
      markObject(E->getBase(), {Dereference::Load});
  } else if (Field && E->isArrow() && !leadsToUse(E) &&
             !isa<CXXThisExpr>(E->getBase()->IgnoreParenImpCasts()) &&
             !Markers::isPointerMarker(E->getBase()) &&
             !startsAtLiteralNull(E->getBase(), Context)) {
    // The member's own type may need no alignment, so that no later use would show the fault.
    if (alignmentOf(E->getBase()->getType()->getPointeeType(), Context))
      markUnlessNull(operand(E, 0), E->getOperatorLoc());
    if (Context.getFieldOffset(Field) != 0)
      Marks.markPointer(operand(E, 0), OnPointer::MemberAddress(), E->getOperatorLoc());
  }
}

void Uses::markCast(CastExpr *E) {
  Expr *Operand = E->getSubExpr();
  CastKind Kind = E->getCastKind();
  bool ReadsVptr = Kind == CK_Dynamic || (Kind != CK_BaseToDerived && crossesVirtualBase(E));
  if (Kind == CK_LValueToRValue || Kind == CK_LValueToRValueBitCast)
    use(Operand, Dereference::Load, {true, false, Kind == CK_LValueToRValue});
  else if (ReadsVptr && Operand->isGLValue())
    markObject(Operand, {Dereference::Access});
  else if (Kind == CK_BaseToDerived && Operand->isGLValue())
    markObject(Operand, {Dereference::BindReference});
  else if (Kind == CK_Dynamic)
    markUnlessNull(operand(E, 0), E->getExprLoc());
  else if (ReadsVptr && Kind == CK_UncheckedDerivedToBase)
    markPointer(operand(E, 0), {Dereference::Access}, Marks.tokenAfter(Operand));
}

void Uses::markCall(CallExpr *E) {
  const FunctionDecl *Callee = E->getDirectCallee();
  const auto *Method = dyn_cast_or_null<CXXMethodDecl>(Callee);
  if (auto *MemberCall = dyn_cast<CXXMemberCallExpr>(E))
    markMemberCall(MemberCall);
  else if (!Callee)
    markPointer(operand(E, 0), {Dereference::Call}, Marks.tokenAfter(E->getCallee()));

  ArrayRef<Expr *> Arguments(E->getArgs(), E->getNumArgs());
  if (Method && isa<CXXOperatorCallExpr>(E)) {
    if (!Method->isStatic() && !Method->isTrivial())
      notePackedBinding(Arguments.front(), Dereference::MemberCall);
    if (!Method->isStatic())
      use(Arguments.front(), Dereference::MemberCall,
          {false, Method->isTrivial() && !Method->getParent()->isEmpty()});
    Arguments = Arguments.drop_front();
  }
  unsigned BuiltinID = E->getBuiltinCallee();
  if (BuiltinID && Callee->getName().starts_with("__sync_") && !Arguments.empty())
    markPointer(argument(E, 0), {Dereference::Access}, E->getBeginLoc());
  // `std::addressof(*p)` is `&*p`.
  if (!llvm::is_contained<unsigned>(
          {Builtin::BI__builtin_addressof, Builtin::BIaddressof, Builtin::BI__addressof},
          BuiltinID))
    for (Expr *Argument : Arguments)
      markBinding(Argument, Callee && (Callee->isTrivial() || BuiltinID));
}

void Uses::markMemberCall(CXXMemberCallExpr *E) {
  Expr *Callee = E->getCallee()->IgnoreParens();
  const auto *Member = dyn_cast<MemberExpr>(Callee);
  const auto *Indirect = dyn_cast<BinaryOperator>(Callee);
  if (Member && !Member->isArrow() && E->getMethodDecl() && !E->getMethodDecl()->isTrivial())
    notePackedBinding(Member->getBase(), Dereference::MemberCall);
  const CXXRecordDecl *Class = E->getMethodDecl() ? E->getRecordDecl() : nullptr;
  if (Member && Member->isArrow())
    markPointer(
        operand(Callee, 0),
        {Dereference::MemberCall, Class && !isInOperatorDelete() ? leastSize(Class, Context) : 0},
        Member->getOperatorLoc().isValid() ? Member->getOperatorLoc() : E->getExprLoc());
  else if (Indirect && Indirect->getOpcode() == BO_PtrMemI)
    markPointer(operand(Callee, 0), {Dereference::MemberCall}, Indirect->getOperatorLoc());
  else if (Member || Indirect)
    use(cast<Expr>(operand(Callee, 0)), Dereference::MemberCall);
}

void Uses::use(Expr *Object, Dereference How, Effect Does) {
  QualType Type = Object->getType();
  bool IsWhole = Type->isScalarType() || Type->isVectorType() || Type->isAtomicType() ||
                 (Type->isRecordType() && (How == Dereference::Load || How == Dereference::Store));
  const auto *Lanes = dyn_cast<ExtVectorElementExpr>(Object->IgnoreParens());
  uint64_t Size = 0;
  if (const FieldDecl *Field = Object->getSourceBitField()) {
    // The rest of the unit that holds it need not have been allocated.
    Size = llvm::divideCeil(std::min<uint64_t>(host::bitWidth(Field), Context.getTypeSize(Type)),
                            Context.getCharWidth());
  } else if (Lanes && !Lanes->isArrow() && Lanes->getBase()->isOrdinaryOrBitFieldObject()) {
    // CodeGen reads and writes the whole vector.
    Size = Context.getTypeSizeInChars(Lanes->getBase()->getType()).getQuantity();
  } else if (Object->isOrdinaryOrBitFieldObject() && !Type->isIncompleteType()) {
    if (IsWhole)
      Size = Context.getTypeSizeInChars(Type).getQuantity();
    else if (const RecordDecl *Record = Type->getAsRecordDecl())
      Size = leastSize(Record, Context);
  }
  Use Path{How, isInOperatorDelete() ? 0 : Size};
  Path.Does = Does;
  markObject(Object, Path);
}

/// What frees a block may use the room that its allocator has kept beside it.
bool Uses::isInOperatorDelete() const {
  const auto *Function = dyn_cast<FunctionDecl>(Marks.owner());
  return Function && host::isOperatorDelete(Function);
}

void Uses::pass(Expr *Offset, Use &Path) {
  OnPath.try_emplace(Offset);
  if (Path.LeadsBack)
    OnTheWay.insert(Offset);
  Path.LeadsBack |= mayLeadBack(Offset);
  Path.LastOffset = Path.LastOffset ? Path.LastOffset : Offset;
}

void Uses::markObject(Expr *Object, Use Path) {
  while (Object && Object->isGLValue()) {
    Expr *E = std::exchange(Object, nullptr)->IgnoreParens();
    if ((Path.Does.Reads || Path.Does.Writes) &&
        isa<MemberExpr, DeclRefExpr, CallExpr, StringLiteral>(E))
      Effects[E] = Path.Does;
    if (auto *Member = dyn_cast<MemberExpr>(E)) {
      const auto *Field = dyn_cast<FieldDecl>(Member->getMemberDecl());
      if (!Field || Field->getType()->isReferenceType())
        break;
      OnPath.try_emplace(E);
      Path.IsMutable |= Field->isMutable();
      if (Member->isArrow())
        return markPointer(operand(E, 0), Path, Member->getOperatorLoc());
      Object = Member->getBase();
    } else if (auto *Subscript = dyn_cast<ArraySubscriptExpr>(E)) {
      pass(E, Path);
      if (Subscript->getBase()->getType()->isPointerType())
        return markPointer(operand(E, pointerSide(E)), Path, Marks.tokenAfter(Subscript->getLHS()));
      Object = Subscript->getBase();
    } else if (auto *Unary = dyn_cast<UnaryOperator>(E)) {
      if (Unary->getOpcode() == UO_Deref)
        return markPointer(operand(E, 0), Path, Unary->getOperatorLoc());
      Object = Unary->isIncrementDecrementOp() ? nullptr : Unary->getSubExpr();
    } else if (auto *Binary = dyn_cast<BinaryOperator>(E)) {
      if (Binary->getOpcode() == BO_PtrMemI)
        return markPointer(operand(E, 0), Path, Binary->getOperatorLoc());
      if (!Binary->isAssignmentOp())
        Object = Binary->isCommaOp() ? Binary->getRHS() : Binary->getLHS();
    } else if (auto *Choice = dyn_cast<AbstractConditionalOperator>(E)) {
      markObject(Choice->getTrueExpr(), Path);
      Object = Choice->getFalseExpr();
    } else if (auto *Cast = dyn_cast<CastExpr>(E)) {
      Object = staysInObject(Cast) ? Cast->getSubExpr() : nullptr;
      if (Cast->getCastKind() == CK_UncheckedDerivedToBase &&
          Cast->getType()->getAsCXXRecordDecl()->isEmpty())
        Path.Size = std::max(Path.Size, sizeFromEmptyBase(Cast, Context));
      if (Cast->getCastKind() == CK_LValueBitCast)
        markReinterpreted(Cast, Path);
    } else if (auto *Argument = dyn_cast<CXXDefaultArgExpr>(E)) {
      Object = Argument->getExpr();
    } else if (auto *Initialiser = dyn_cast<CXXDefaultInitExpr>(E)) {
      Object = Initialiser->getExpr();
    } else if (auto *Opaque = dyn_cast<OpaqueValueExpr>(E)) {
      Object = Opaque->getSourceExpr();
    } else if (isa<ExprWithCleanups, ExtVectorElementExpr, MatrixSubscriptExpr>(E)) {
      Object = cast<Expr>(operand(E, 0));
    }
  }
  if (Path.LastOffset)
    OnPath[Path.LastOffset] = Path.Size;
}

/// The first marker on the way back answers for the alignment and the size.
PointerUse Uses::takeFrom(Use &Path, QualType Pointee, bool MayBeNull) const {
  uint32_t Alignment =
      std::exchange(Path.NeedsAlignment, false) ? alignmentOf(Pointee, Context) : 0;
  return {Path.How, MayBeNull && !IsGuardedFromNull, Alignment, std::exchange(Path.Size, 0),
          /*writes=*/Path.Does.Writes && MayBeNull && !Path.IsMutable};
}

/// `reinterpret_cast<T &>(x)` has no pointer to mark, so it gets one.
void Uses::markReinterpreted(CastExpr *E, Use &Path) {
  Path.Does.IsDirect = false;
  OnPointer What = OnPointer::Use(takeFrom(Path, E->getType(), /*MayBeNull=*/false));
  Marks.markAddress(operand(E, 0), What, E->getExprLoc(), Context.getPointerType(E->getType()));
}

void Uses::markPointer(Stmt *&Pointer, Use Path, SourceLocation Place) {
  QualType Type = cast<Expr>(Pointer)->getType();
  if (!Type->isPointerType())
    return;
  QualType Pointee = Type->getPointeeType();
  // Address zero is an ordinary one in a segment such as __seg_fs.
  if (Pointee.hasAddressSpace())
    return Marks.leaveUnchecked(OnPointer::Use(takeFrom(Path, Pointee, /*MayBeNull=*/true)),
                                Skip::AddressSpace, Place);
  auto Mark = [&](Stmt *&Slot, bool MayBeNull) {
    PointerUse What = takeFrom(Path, Pointee, MayBeNull);
    Marks.markPointer(Slot, OnPointer::Use(What), Place, What.alignment ? Type : QualType());
  };
  for (Stmt **Root = &Pointer;;) {
    Expr *E = cast<Expr>(*Root)->IgnoreParens();
    if (!E->getType()->isPointerType() || Markers::isPointerMarker(E))
      return;
    if (isa<CXXThisExpr>(E)) {
      if (Path.Does.Writes && !Path.IsMutable)
        Effects[E] = Path.Does;
      return markObject(nullptr, Path);
    }
    auto *Cast = dyn_cast<CastExpr>(E);
    auto *Unary = dyn_cast<UnaryOperator>(E);
    auto *Binary = dyn_cast<BinaryOperator>(E);
    bool Decays = Cast && llvm::is_contained({CK_ArrayToPointerDecay, CK_FunctionToPointerDecay},
                                             Cast->getCastKind());
    // In C a function designator is no lvalue.
    auto *Designator =
        Decays ? dyn_cast<UnaryOperator>(Cast->getSubExpr()->IgnoreParens()) : nullptr;
    if (Designator && Designator->getOpcode() == UO_Deref) {
      Place = Designator->getOperatorLoc();
      Root = &operand(Designator, 0);
    } else if (Decays || (Unary && Unary->getOpcode() == UO_AddrOf)) {
      // The offsets so far lie within this array, which itself has to exist.
      Path.LeadsBack &= !Decays;
      Path.Does.IsDirect &= Decays;
      return markObject(cast<Expr>(operand(E, 0)), Path);
    } else if (Cast && staysInObject(Cast)) {
      // Before a cast to another type, the pointer need not be aligned for this one.
      if (Cast->getCastKind() == CK_BitCast && Path.NeedsAlignment)
        Mark(*Root, /*MayBeNull=*/false);
      Path.Does.IsDirect &= Cast->getCastKind() != CK_BitCast;
      // A base is part of the derived object, which has to be aligned as a whole.
      if (Cast->getCastKind() == CK_UncheckedDerivedToBase)
        Pointee = Cast->getSubExpr()->getType()->getPointeeType();
      Root = &operand(E, 0);
    } else if (Binary && isOffset(Binary, Context)) {
      pass(E, Path);
      Root = &operand(E, pointerSide(E));
    } else {
      if (Unary && Unary->isPostfix())
        OnPath.try_emplace(E);
      return Mark(*Root, /*MayBeNull=*/true);
    }
  }
}

} // namespace obcheck
