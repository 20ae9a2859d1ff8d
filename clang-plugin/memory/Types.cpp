#include "memory/Types.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "memory/Sources.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace obcheck {
namespace {

bool isSameOrDerived(const CXXRecordDecl *Class, const CXXRecordDecl *Base) {
  return declaresSameEntity(Class, Base) || Class->isDerivedFrom(Base);
}

bool mayAlias(QualType Type) {
  for (const auto *Alias = Type->getAs<TypedefType>(); Alias;
       Alias = Alias->desugar()->getAs<TypedefType>())
    if (Alias->getDecl()->hasAttr<MayAliasAttr>())
      return true;
  return false;
}

/// Whether both are numbers, and an object of the first may not be accessed as the second.
bool isInaccessible(QualType Object, QualType Used, const ASTContext &Context) {
  auto IsNumber = [](QualType Type) {
    return (Type->isBuiltinType() && Type->isArithmeticType()) && !Type->isAnyCharacterType();
  };
  if (Object.isNull() || !IsNumber(Object) || !IsNumber(Used) || mayAlias(Used) || mayAlias(Object))
    return false;
  // `long` and `long long` differ too, but no program can tell.
  return Object->isIntegerType() != Used->isIntegerType() ||
         Context.getTypeSize(Object) != Context.getTypeSize(Used);
}

/// Whether the base is a template that takes the derived class, and so is only ever a base of that.
bool isMixedInto(const CXXRecordDecl *Base, const CXXRecordDecl *Derived) {
  const auto *Instance = dyn_cast<ClassTemplateSpecializationDecl>(Base);
  return Instance &&
         llvm::any_of(Instance->getTemplateArgs().asArray(), [&](const TemplateArgument &It) {
           return It.getKind() == TemplateArgument::Type &&
                  declaresSameEntity(It.getAsType()->getAsCXXRecordDecl(), Derived);
         });
}

} // namespace

/// TypeSanitizer reports the same, and without strict aliasing the compiler defines it.
bool Types::followsReinterpretations() const {
  return Marks.hasStrictAliasing() && !host::hasTypeSanitizer(Context.getLangOpts());
}

/// The type of the whole object at which E starts, unless the function may have put another there.
QualType Types::visibleType(const Expr *E) const {
  Source From = sourceOf(E, TheLocals);
  return From.IsAdjusted || TheLocals.replacesObjects() ? QualType() : From.type();
}

void Types::note(Stmt *S) {
  if (Marks.isInImplicitCode() || Marks.isInSystemCode(Marks.owner()->getLocation()))
    return;
  auto *Binary = dyn_cast<BinaryOperator>(S);
  auto *Unary = dyn_cast<UnaryOperator>(S);
  if (auto *Cast = dyn_cast<CastExpr>(S)) {
    noteCast(Cast);
  } else if (auto *Member = dyn_cast<MemberExpr>(S)) {
    noteMember(Member);
  } else if (Binary && Binary->isPtrMemOp()) {
    noteMemberPointerUse(Binary);
  } else if ((Binary && Binary->isAssignmentOp()) || (Unary && Unary->isIncrementDecrementOp())) {
    noteAccess(cast<Expr>(operand(S, 0)), true);
  } else if (isa<ArraySubscriptExpr>(S) || (Binary && Binary->isAdditiveOp())) {
    noteOffset(cast<Expr>(S));
  } else if (auto *Declarations = dyn_cast<DeclStmt>(S)) {
    for (Decl *D : Declarations->decls())
      if (auto *Variable = dyn_cast<VarDecl>(D); Variable && Variable->getInit() &&
                                                 Variable->getType()->isReferenceType() &&
                                                 noteBinding(*Variable->getInitAddress()))
        Late.preventFolding(Variable);
  } else if (auto *Construct = dyn_cast<CXXConstructExpr>(S)) {
    if (Construct->getConstructor()->isTrivial() && Construct->getNumArgs() == 1)
      noteUnionCopy(operand(S, 0));
  } else if (auto *Call = dyn_cast<CallExpr>(S); Call && !Call->getBuiltinCallee()) {
    const FunctionDecl *Callee = Call->getDirectCallee();
    bool IsCopy = Callee && Callee->isTrivial() && Call->getNumArgs() == 2;
    for (unsigned Index = IsCopy; Index < Call->getNumArgs(); ++Index)
      if (IsCopy)
        noteUnionCopy(argument(Call, Index));
      else
        noteBinding(argument(Call, Index));
  }
}

void Types::noteCast(CastExpr *E) {
  switch (E->getCastKind()) {
  case CK_LValueToRValue:
    return noteAccess(E->getSubExpr(), false);
  case CK_BaseToDerived:
    return noteDowncast(E);
  case CK_BaseToDerivedMemberPointer:
  case CK_DerivedToBaseMemberPointer:
    return noteMemberPointer(E);
  default:
    return;
  }
}

void Types::useAs(Stmt *&Operand, ClassUse How, const CXXRecordDecl *Class, uint64_t BaseOffset,
                  SourceLocation Place) {
  Late.onOperand(Operand, OnMemory::UseAs(How, TheLayouts.keyOf(Class), BaseOffset), Place,
                 host::typeOf(Class));
}

void Types::noteDowncast(CastExpr *E) {
  const CXXRecordDecl *Derived = classBehind(E), *Base = classBehind(E->getSubExpr());
  if (!Derived || !Base || Base->isDynamicClass())
    return;
  Source From = sourceOf(E->getSubExpr(), TheLocals);
  const CXXRecordDecl *Whole = From.type().isNull() ? nullptr : From.type()->getAsCXXRecordDecl();
  if (Whole && !From.IsReinterpreted && !TheLocals.replacesObjects()) {
    if (!isSameOrDerived(Whole, Derived))
      Late.isFault(operand(E, 0),
                   E->isGLValue() ? Fault::PlainDowncast : Fault::PlainPointerDowncast,
                   E->getExprLoc(), host::typeOf(Derived), From.type());
  } else if (std::optional<uint64_t> Offset = offsetOfBase(Derived, Base);
             Offset && (*Offset == 0 || !Base->isEmpty()) && !isMixedInto(Base, Derived)) {
    useAs(operand(E, 0), E->isGLValue() ? ClassUse::Downcast : ClassUse::PointerDowncast, Derived,
          *Offset, E->getExprLoc());
  }
}

/// The class that declares the member, if the function shows which one it is.
const CXXRecordDecl *Types::classOfMember(const Expr *Pointer) const {
  const Expr *Origin = sourceOf(Pointer, TheLocals).Origin;
  const auto *Type = Origin ? Origin->getType()->getAs<MemberPointerType>() : nullptr;
  const CXXRecordDecl *Class = Type ? Type->getMostRecentCXXRecordDecl() : nullptr;
  return Class ? Class->getDefinition() : nullptr;
}

void Types::noteMemberPointer(CastExpr *E) {
  const CXXRecordDecl *Owner = classOfMember(E->getSubExpr());
  const CXXRecordDecl *Target =
      E->getType()->castAs<MemberPointerType>()->getMostRecentCXXRecordDecl()->getDefinition();
  if (!Owner || !Target || isSameOrDerived(Target, Owner) || Owner->isDerivedFrom(Target))
    return;
  bool IsToBase = E->getCastKind() == CK_DerivedToBaseMemberPointer;
  Late.isFault(operand(E, 0), IsToBase ? Fault::MemberPointerToBase : Fault::MemberPointerToDerived,
               E->getExprLoc(), host::typeOf(Target));
}

void Types::noteMemberPointerUse(BinaryOperator *E) {
  const CXXRecordDecl *Owner = classOfMember(E->getRHS()), *Class = classBehind(E->getLHS());
  std::optional<uint64_t> Offset = Owner && Class ? offsetOfBase(Owner, Class) : std::nullopt;
  if (!Offset)
    return;
  Source From = sourceOf(E->getLHS(), TheLocals);
  const CXXRecordDecl *Whole = From.type().isNull() ? nullptr : From.type()->getAsCXXRecordDecl();
  if (!Whole || From.IsReinterpreted || TheLocals.replacesObjects()) {
    if (*Offset == 0 || !Class->isEmpty())
      useAs(operand(E, 0), ClassUse::MemberPointer, Owner, *Offset, E->getOperatorLoc());
  } else if (!isSameOrDerived(Whole, Owner)) {
    Late.isFault(operand(E, 0), Fault::MemberPointerOnOther, E->getOperatorLoc(),
                 host::typeOf(Owner), From.type());
  }
}

/// Only an object that has come through a cast can be of another type.
void Types::noteMember(MemberExpr *E) {
  const CXXRecordDecl *Class = classBehind(E->getBase());
  const auto *Method = dyn_cast<CXXMethodDecl>(E->getMemberDecl());
  bool IsUsed =
      Method ? Method->isInstance() && !isa<CXXDestructorDecl>(Method) : TheUses.leadsToUse(E);
  if (!Class || !IsUsed || Class->isDynamicClass() || Class->isUnion() || Class->isEmpty() ||
      Class->hasAttr<MayAliasAttr>() || Marks.isInSystemCode(Class->getLocation()) ||
      !followsReinterpretations())
    return;
  if (Source From = sourceOf(E->getBase(), TheLocals); From.IsReinterpreted && !From.IsAdjusted)
    useAs(operand(E, 0), ClassUse::Member, Class, 0, E->getExprLoc());
}

void Types::noteOffset(Expr *E) {
  const auto *Pointer = cast<Expr>(operand(E, pointerSide(E)));
  Stmt *&Index = operand(E, 1 - pointerSide(E));
  const CXXRecordDecl *Class = Pointer->getType()->isPointerType() ? classBehind(Pointer) : nullptr;
  if (!Class || !cast<Expr>(Index)->getType()->isIntegerType())
    return;
  // An array that is named has elements of its own type.
  if (const auto *Cast = dyn_cast<CastExpr>(unmarked(Pointer));
      Cast && Cast->getCastKind() == CK_ArrayToPointerDecay)
    return;
  if (Marks.mayCover(Fault::OffsetInOther) && TheLayouts.isBaseOfLarger(Class))
    Late.onOperand(Index, OnMemory::Index(TheLayouts.keyOf(Class), TheUses.leadsToUse(E)),
                   E->getExprLoc(), host::typeOf(Class));
}

/// The marker goes on the pointer, since CodeGen needs some lvalues to stay as they are.
void Types::noteAccess(Expr *Object, bool Writes) {
  QualType Used = Object->getType();
  auto *Inner = const_cast<Expr *>(unmarked(Object));
  if (auto *Choice = dyn_cast<ConditionalOperator>(Inner)) {
    noteAccess(Choice->getTrueExpr(), Writes);
    return noteAccess(Choice->getFalseExpr(), Writes);
  }
  if (!isa<UnaryOperator, CastExpr>(Inner) || !Used->isScalarType())
    return;
  QualType Whole = visibleType(Inner);
  if (Whole.isNull())
    return;
  auto Report = [&](Fault Which, QualType Type, QualType Found) {
    Late.isFault(operand(Inner, 0), Which, Inner->getExprLoc(), Type, Found);
  };
  // The pass follows a const variable by itself, into the functions that are inlined.
  if (Writes && Whole.isConstQualified() && Whole->isScalarType() &&
      !sourceOf(Inner, TheLocals).variable())
    Report(Fault::ConstModified, Context.getPointerType(Used), {});
  else if (Whole.isVolatileQualified() && !Used.isVolatileQualified())
    Report(Fault::AccessOfVolatile, Used, Whole);
  else if (isInaccessible(Whole, Used, Context) && followsReinterpretations())
    Report(Fault::AccessAsOther, Used, Whole);
}

/// Returns whether the binding is a fault.
bool Types::noteBinding(Stmt *&Object) {
  const auto *E = cast<Expr>(Object);
  // Another reference has been reported where it was bound.
  if (!E->isGLValue() || isa<DeclRefExpr>(unmarked(E)->IgnoreImpCasts()))
    return false;
  QualType Whole = visibleType(E), Used = E->getType();
  if (Whole.isNull() || !sourceOf(E, TheLocals).IsReinterpreted)
    return false;
  bool IsFunction = Used->isFunctionType() && Whole->isFunctionType();
  if (IsFunction ? Context.hasSameFunctionTypeIgnoringExceptionSpec(Used, Whole)
                 : !isInaccessible(Whole, Used, Context) || !followsReinterpretations())
    return false;
  return Late.isFault(Object,
                      IsFunction ? Fault::ReferenceToOtherFunction : Fault::ReferenceToOther,
                      E->getExprLoc(), Used, Whole);
}

void Types::noteUnionCopy(Stmt *&Object) {
  const auto *E = cast<Expr>(Object);
  QualType Used = E->getType(),
           Whole = Used->isUnionType() && E->isGLValue() ? visibleType(E) : QualType();
  if (!Whole.isNull() && Whole->isScalarType() && followsReinterpretations())
    Late.isFault(Object, Fault::UnionCopyOfOther, E->getExprLoc(), Used, Whole);
}

} // namespace obcheck
