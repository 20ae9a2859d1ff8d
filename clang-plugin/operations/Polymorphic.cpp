#include "operations/Polymorphic.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "memory/Classes.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/RecordLayout.h"
#include "clang/AST/VTableBuilder.h"

using namespace clang;

namespace obcheck {
namespace {

/// The class of a glvalue, or the one that a pointer points to.
const CXXRecordDecl *classOf(const Stmt *Operand) {
  const auto *E = cast<Expr>(Operand);
  QualType Type = E->isGLValue() ? E->getType() : E->getType()->getPointeeType();
  const CXXRecordDecl *Class =
      Type.isNull() || Type.hasAddressSpace() ? nullptr : Type->getAsCXXRecordDecl();
  return Class ? Class->getDefinition() : nullptr;
}

bool hasVptr(const CXXRecordDecl *Class) { return Class && Class->isDynamicClass(); }

/// Whether this is `this` or `*this`, perhaps cast or marked.
bool isThis(const Stmt *Operand) {
  for (const Expr *E = cast<Expr>(Operand)->IgnoreParenCasts();; E = E->IgnoreParenCasts()) {
    const auto *Unary = dyn_cast<UnaryOperator>(E);
    if (Markers::isPointerMarker(E))
      E = cast<CallExpr>(E)->getArg(0);
    else if (Unary && (Unary->getOpcode() == UO_Deref || Unary->getOpcode() == UO_AddrOf))
      E = Unary->getSubExpr();
    else
      return isa<CXXThisExpr>(E);
  }
}

/// If so, an object with the vptr of Base is one that is being built or destroyed.
bool isOnlyABase(const CXXRecordDecl *Base, const CXXRecordDecl *Derived) {
  auto NamesDerived = [&](const TemplateArgument &Argument) {
    return Argument.getKind() == TemplateArgument::Type &&
           declaresSameEntity(Argument.getAsType()->getAsCXXRecordDecl(), Derived);
  };
  const auto *Instance = dyn_cast<ClassTemplateSpecializationDecl>(Base);
  return Base->isAbstract() ||
         (Instance && llvm::any_of(Instance->getTemplateArgs().asArray(), NamesDerived));
}

} // namespace

Polymorphic::Polymorphic(Markers &Marks, const Uses &TheUses)
    : Marks(Marks), TheUses(TheUses), Context(Marks.context()),
      HasTypeInformation(Context.getLangOpts().RTTI &&
                         !Context.getLangOpts().RelativeCXXABIVTables &&
                         !Context.getLangOpts().PointerAuthCalls) {}

void Polymorphic::mark(Stmt *S) {
  if (!Context.getLangOpts().CPlusPlus)
    return;
  if (auto *Cast = dyn_cast<CastExpr>(S)) {
    markCast(Cast);
  } else if (auto *Member = dyn_cast<MemberExpr>(S)) {
    markMember(Member);
  } else if (auto *Delete = dyn_cast<CXXDeleteExpr>(S)) {
    markDelete(Delete);
  } else if (auto *Query = dyn_cast<CXXTypeidExpr>(S)) {
    if (Query->isPotentiallyEvaluated())
      markOwner(operand(S, 0), DynamicUse::DynamicType, Query->getBeginLoc(),
                Fault::TypeidOutsideBase);
  } else if (auto *Call = dyn_cast<CXXOperatorCallExpr>(S)) {
    const auto *Method = dyn_cast_or_null<CXXMethodDecl>(Call->getDirectCallee());
    if (Method && Method->isImplicitObjectMemberFunction())
      markOwner(argument(Call, 0), DynamicUse::MemberFunction, Call->getOperatorLoc());
  } else if (auto *Binary = dyn_cast<BinaryOperator>(S); Binary && Binary->isPtrMemOp()) {
    bool Calls = Binary->getRHS()->getType()->isMemberFunctionPointerType();
    markOwner(operand(S, 0), Calls ? DynamicUse::MemberFunction : DynamicUse::DataMember,
              Binary->getOperatorLoc());
  }
}

void Polymorphic::markCast(CastExpr *E) {
  CastKind Kind = E->getCastKind();
  if (Kind == CK_BaseToDerived)
    markDowncast(E);
  else if (Kind == CK_Dynamic)
    markOwner(operand(E, 0), DynamicUse::DynamicType, E->getExprLoc(), Fault::CastOutsideBase);
  else if ((Kind == CK_DerivedToBase || Kind == CK_UncheckedDerivedToBase) && crossesVirtualBase(E))
    markOwner(operand(E, 0), DynamicUse::VirtualBase, E->getExprLoc());
}

/// Only the base is sure to exist, so only its vptr may be read.
void Polymorphic::markDowncast(CastExpr *E) {
  const CXXRecordDecl *Target = classOf(E), *Derived = Target;
  if (!Target || !hasVptr(classOf(E->getSubExpr())))
    return;
  uint64_t Offset = 0;
  for (const CXXBaseSpecifier *Step : E->path()) {
    const CXXRecordDecl *Base = Step->getType()->getAsCXXRecordDecl();
    Offset += Context.getASTRecordLayout(Derived).getBaseClassOffset(Base).getQuantity();
    Derived = Base;
  }
  bool MayBeUnfinished = isThis(E->getSubExpr()) && isOnlyABase(Derived, Target);
  markAs(Target, operand(E, 0), E->getExprLoc(), [&](ClassNamer Name) {
    auto Unfinished = MayBeUnfinished ? Maybe<NameId>::Some(Name(Derived)) : Maybe<NameId>::None();
    return OnPointer::Downcast(Name(Target), Offset, Unfinished, E->isGLValue());
  });
}

void Polymorphic::markDelete(CXXDeleteExpr *E) {
  const CXXRecordDecl *Class = classOf(E->getArgument());
  if (!hasVptr(Class) || !E->getOperatorDelete() ||
      E->getOperatorDelete()->isDestroyingOperatorDelete())
    return;
  const CXXDestructorDecl *Destructor = Class->getDestructor();
  if (!Class->isEffectivelyFinal() &&
      (E->isArrayForm() || !Destructor || !Destructor->isVirtual())) {
    bool HasCookie = E->doesUsualArrayDeleteWantSize() || !Class->hasTrivialDestructor();
    markAs(Class, operand(E, 0), E->getBeginLoc(), [&](ClassNamer Name) {
      return E->isArrayForm() ? OnPointer::DeleteArray(Name(Class), HasCookie)
                              : OnPointer::Delete(Name(Class));
    });
  }
  if (!E->isArrayForm())
    markAs(Class, operand(E, 0), E->getBeginLoc(),
           [&](ClassNamer Name) { return OnPointer::DeleteAlive(Name(Class)); });
}

void Polymorphic::markMember(MemberExpr *E) {
  const ValueDecl *Member = E->getMemberDecl();
  const auto *Method = dyn_cast<CXXMethodDecl>(Member);
  SourceLocation Place = E->getOperatorLoc().isValid() ? E->getOperatorLoc() : E->getExprLoc();
  if (isa<CXXDestructorDecl>(Member))
    markOwner(operand(E, 0), DynamicUse::Destructor, Place);
  else if (Method && Method->isImplicitObjectMemberFunction() && !isa<CXXConstructorDecl>(Method))
    markOwner(operand(E, 0), DynamicUse::MemberFunction, Place,
              Method->isVirtual() && !E->hasQualifier()
                  ? std::optional(Fault::VirtualCallOutsideBase)
                  : std::nullopt);
  else if (isa<FieldDecl>(Member) &&
           (TheUses.leadsToUse(E) || Member->getType()->isReferenceType()))
    markOwner(operand(E, 0), DynamicUse::DataMember, Place);
}

/// Marks the nearest polymorphic object of which the operand is a base.
void Polymorphic::markOwner(Stmt *&Operand, DynamicUse How, SourceLocation Place,
                            std::optional<Fault> IfUnfinished) {
  Stmt **Owner = nullptr;
  for (Stmt **Slot = &Operand;;) {
    if (!Owner && hasVptr(classOf(*Slot)))
      Owner = Slot;
    Expr *E = cast<Expr>(*Slot)->IgnoreParens();
    auto *Cast = dyn_cast<ImplicitCastExpr>(E);
    if (isa<MaterializeTemporaryExpr>(E))
      return;
    if (!Cast || !llvm::is_contained({CK_NoOp, CK_DerivedToBase, CK_UncheckedDerivedToBase},
                                     Cast->getCastKind()))
      break;
    // The conversion has had the check.
    if (crossesVirtualBase(Cast))
      return;
    Slot = &operand(Cast, 0);
  }
  if (!Owner)
    return;
  const CXXRecordDecl *Class = classOf(*Owner);
  bool IsGlvalue = cast<Expr>(*Owner)->isGLValue();
  std::optional<DerivedUse> OfDerived;
  if (IfUnfinished && isa<CXXConstructorDecl, CXXDestructorDecl>(Marks.owner()))
    if (std::optional<uint64_t> Offset =
            offsetOfBase(Class, cast<CXXMethodDecl>(Marks.owner())->getParent()))
      OfDerived = {static_cast<uint8_t>(*IfUnfinished), *Offset, isThis(*Owner)};
  markAs(Class, *Owner, Place, [&](ClassNamer Name) {
    return OnPointer::UseObject({How, Name(Class), IsGlvalue, maybe(OfDerived)});
  });
}

void Polymorphic::markAs(const CXXRecordDecl *Class, Stmt *&Operand, SourceLocation Place,
                         Description Describe) {
  // A choice between two lvalues has no address of its own to mark.
  if (auto *Choice = dyn_cast<ConditionalOperator>(cast<Expr>(Operand)->IgnoreParens());
      Choice && Choice->isGLValue()) {
    for (unsigned Arm : {1, 2})
      if (cast<Expr>(operand(Choice, Arm))->isGLValue())
        markAs(Class, operand(Choice, Arm), Place, Describe);
    return;
  }
  // While an object is being built or destroyed, its vptr is not that of its type.
  bool IsBeingBuilt = isa<CXXConstructorDecl, CXXDestructorDecl>(Marks.owner()) && isThis(Operand);
  OnPointer Nameless = Describe([](const CXXRecordDecl *) { return NameId{}; });
  bool IsOfDerived = Nameless.IsUseObject() && Nameless.use_object._0.of_derived.IsSome();
  if ((IsBeingBuilt && !IsOfDerived) || !Marks.mayCover(Nameless))
    return;
  QualType Type = host::typeOf(Class);
  if (!HasTypeInformation)
    return Marks.leaveUnchecked(Nameless, Skip::NoTypeInformation, Place, Type);
  OnPointer What = Describe([this](const CXXRecordDecl *Named) { return symbolOf(Named); });
  Marks.markObject(Operand, What, Place, Type);
}

void Polymorphic::markFunction(FunctionDecl *Function) {
  const auto *Destructor = dyn_cast<CXXDestructorDecl>(Function);
  const CXXRecordDecl *Class = Destructor ? Destructor->getParent() : nullptr;
  if (!HasTypeInformation || !hasVptr(Class) ||
      !Marks.mayCover(OnFunction::Destructor({}, 0, false)))
    return;
  const VTableLayout &Vtable =
      cast<ItaniumVTableContext>(Context.getVTableContext())->getVTableLayout(Class);
  unsigned Slot = Vtable.getAddressPoint(BaseSubobject(Class, CharUnits::Zero())).AddressPointIndex;
  Marks.markFunction(OnFunction::Destructor(symbolOf(Class), Slot, Class->getNumVBases() != 0),
                     Function->getLocation());
}

/// The name in the class's `type_info`. To refer to that object itself would break the link if the
/// class came from code without RTTI.
NameId Polymorphic::symbolOf(const CXXRecordDecl *Class) {
  auto [Entry, IsNew] = Symbols.try_emplace(Class);
  if (!IsNew)
    return Entry->second;
  QualType Type = host::typeOf(Class);
  std::string Name;
  if (isExternallyVisible(Type->getLinkage()) && !Class->isLocalClass()) {
    llvm::raw_string_ostream Out(Name);
    Mangler->mangleCXXRTTIName(Type, Out);
    Name.erase(0, StringRef("_ZTS").size());
  } else {
    // CodeGen numbers lambdas and local classes as it meets them, so only it knows this name.
    Name = (ClassVariablePrefix + Twine(Symbols.size())).str();
    Expr *Information = new (Context) CXXTypeidExpr(
        Context.CharTy.withConst(), Context.getTrivialTypeSourceInfo(Type), Class->getLocation());
    Marks.defineVariable(Name, UnaryOperator::Create(Context, Information, UO_AddrOf,
                                                     Context.getPointerType(Information->getType()),
                                                     VK_PRValue, OK_Ordinary, Class->getLocation(),
                                                     false, {}));
  }
  return Entry->second = Marks.intern(Name);
}

} // namespace obcheck
