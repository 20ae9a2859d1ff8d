#include "operations/Polymorphic.h"
#include "markers/Tree.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/RecordLayout.h"
#include "clang/AST/VTableBuilder.h"

using namespace clang;

namespace obcheck {
namespace {

constexpr llvm::StringLiteral ClassVariablePrefix = "obcheck.class.";

/// The class of a glvalue, or the one that a pointer points to.
const CXXRecordDecl *classOf(const Stmt *Operand) {
  const auto *E = cast<Expr>(Operand);
  QualType Type = E->isGLValue() ? E->getType() : E->getType()->getPointeeType();
  const CXXRecordDecl *Class =
      Type.isNull() || Type.hasAddressSpace() ? nullptr : Type->getAsCXXRecordDecl();
  return Class ? Class->getDefinition() : nullptr;
}

bool hasVirtualTable(const CXXRecordDecl *Class) { return Class && Class->isDynamicClass(); }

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

/// If so, an object with the table of Base is one that is being built or destroyed.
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

Polymorphic::Polymorphic(Markers &Marks, const Uses &Paths)
    : Marks(Marks), Paths(Paths), Context(Marks.context()),
      HasTypeInformation(Context.getLangOpts().CPlusPlus && Context.getLangOpts().RTTI &&
                         !Context.getLangOpts().RelativeCXXABIVTables &&
                         !Context.getLangOpts().PointerAuthCalls) {}

void Polymorphic::mark(Stmt *S) {
  if (!HasTypeInformation)
    return;
  if (auto *Cast = dyn_cast<CastExpr>(S)) {
    markCast(Cast);
  } else if (auto *Member = dyn_cast<MemberExpr>(S)) {
    markMember(Member);
  } else if (auto *Delete = dyn_cast<CXXDeleteExpr>(S)) {
    markDelete(Delete);
  } else if (auto *Query = dyn_cast<CXXTypeidExpr>(S)) {
    if (Query->isPotentiallyEvaluated())
      markOwner(operand(S, 0), Operator::UseDynamicType, Query->getBeginLoc());
  } else if (auto *Call = dyn_cast<CXXOperatorCallExpr>(S)) {
    const auto *Method = dyn_cast_or_null<CXXMethodDecl>(Call->getDirectCallee());
    if (Method && Method->isImplicitObjectMemberFunction())
      markOwner(argument(Call, 0), Operator::UseMemberFunction, Call->getOperatorLoc());
  } else if (auto *Binary = dyn_cast<BinaryOperator>(S); Binary && Binary->isPtrMemOp()) {
    bool Calls = Binary->getRHS()->getType()->isMemberFunctionPointerType();
    markOwner(operand(S, 0), Calls ? Operator::UseMemberFunction : Operator::UseMember,
              Binary->getOperatorLoc());
  }
}

void Polymorphic::markCast(CastExpr *E) {
  CastKind Kind = E->getCastKind();
  if (Kind == CK_BaseToDerived)
    markDowncast(E);
  else if (Kind == CK_Dynamic)
    markOwner(operand(E, 0), Operator::UseDynamicType, E->getExprLoc());
  else if ((Kind == CK_DerivedToBase || Kind == CK_UncheckedDerivedToBase) && crossesVirtualBase(E))
    markOwner(operand(E, 0), Operator::UseVirtualBase, E->getExprLoc());
}

/// Only the base is sure to exist, so only its table may be read.
void Polymorphic::markDowncast(CastExpr *E) {
  const CXXRecordDecl *Target = classOf(E), *Derived = Target;
  if (!Target || !hasVirtualTable(classOf(E->getSubExpr())))
    return;
  Facts Operation{Operator::Downcast};
  for (const CXXBaseSpecifier *Step : E->path()) {
    const CXXRecordDecl *Base = Step->getType()->getAsCXXRecordDecl();
    Operation.Size += Context.getASTRecordLayout(Derived).getBaseClassOffset(Base).getQuantity();
    Derived = Base;
  }
  if (Marks.mayWant(Operator::Downcast) && isThis(E->getSubExpr()) && isOnlyABase(Derived, Target))
    Operation.StoredTypeName = symbolOf(Derived);
  markAs(Target, operand(E, 0), Operation, E->getExprLoc());
}

void Polymorphic::markDelete(CXXDeleteExpr *E) {
  const CXXRecordDecl *Class = classOf(E->getArgument());
  if (!hasVirtualTable(Class) || !E->getOperatorDelete() ||
      E->getOperatorDelete()->isDestroyingOperatorDelete())
    return;
  const CXXDestructorDecl *Destructor = Class->getDestructor();
  if (!Class->isEffectivelyFinal() &&
      (E->isArrayForm() || !Destructor || !Destructor->isVirtual())) {
    Facts Operation{E->isArrayForm() ? Operator::DeleteArray : Operator::Delete};
    Operation.IsUsed = E->doesUsualArrayDeleteWantSize() || !Class->hasTrivialDestructor();
    markAs(Class, operand(E, 0), Operation, E->getBeginLoc());
  }
  if (!E->isArrayForm())
    markAs(Class, operand(E, 0), {Operator::UseInDelete}, E->getBeginLoc());
}

void Polymorphic::markMember(MemberExpr *E) {
  const ValueDecl *Member = E->getMemberDecl();
  const auto *Method = dyn_cast<CXXMethodDecl>(Member);
  SourceLocation Place = E->getOperatorLoc().isValid() ? E->getOperatorLoc() : E->getExprLoc();
  if (isa<CXXDestructorDecl>(Member))
    markOwner(operand(E, 0), Operator::UseDestructor, Place);
  else if (Method && Method->isImplicitObjectMemberFunction() && !isa<CXXConstructorDecl>(Method))
    markOwner(operand(E, 0), Operator::UseMemberFunction, Place);
  else if (isa<FieldDecl>(Member) && (Paths.leadsToUse(E) || Member->getType()->isReferenceType()))
    markOwner(operand(E, 0), Operator::UseMember, Place);
}

/// Marks the nearest polymorphic object of which the operand is a base.
void Polymorphic::markOwner(Stmt *&Operand, Operator Op, SourceLocation Place) {
  if (!Marks.mayWant(Op))
    return;
  Stmt **Owner = nullptr;
  for (Stmt **Slot = &Operand;;) {
    if (!Owner && hasVirtualTable(classOf(*Slot)))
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
  if (Owner)
    markAs(classOf(*Owner), *Owner, {Op}, Place);
}

void Polymorphic::markAs(const CXXRecordDecl *Class, Stmt *&Operand, Facts Operation,
                         SourceLocation Place) {
  // While an object is being built, its table is not yet that of its type.
  bool IsBeingBuilt = isa<CXXConstructorDecl, CXXDestructorDecl>(Marks.owner()) && isThis(Operand);
  if (IsBeingBuilt || !Marks.mayWant(Operation.Op))
    return;
  Operation.Symbol = symbolOf(Class);
  Marks.markObject(Operand, Operation, Place, Context.getCanonicalTagType(Class));
}

void Polymorphic::markFunction(FunctionDecl *Function) {
  const auto *Destructor = dyn_cast<CXXDestructorDecl>(Function);
  const CXXRecordDecl *Class = Destructor ? Destructor->getParent() : nullptr;
  if (!HasTypeInformation || !hasVirtualTable(Class) || !Marks.mayWant(Operator::DefineDestructor))
    return;
  const VTableLayout &Table =
      cast<ItaniumVTableContext>(Context.getVTableContext())->getVTableLayout(Class);
  Facts Operation{Operator::DefineDestructor};
  Operation.Size = Table.getAddressPoint(BaseSubobject(Class, CharUnits::Zero())).AddressPointIndex;
  Operation.IsUsed = Class->getNumVBases() != 0;
  Operation.Symbol = symbolOf(Class);
  Marks.markFunction(Operation, Function->getLocation());
}

/// The name in the class's `type_info`. To refer to that object itself would break the link if the
/// class came from code without RTTI.
StringRef Polymorphic::symbolOf(const CXXRecordDecl *Class) {
  auto [Entry, IsNew] = Symbols.try_emplace(Class);
  QualType Type = Context.getCanonicalTagType(Class);
  if (IsNew && isExternallyVisible(Type->getLinkage()) && !Class->isLocalClass()) {
    llvm::raw_string_ostream Out(Entry->second);
    Mangler->mangleCXXRTTIName(Type, Out);
    Entry->second.erase(0, StringRef("_ZTS").size());
  } else if (IsNew) {
    // CodeGen numbers lambdas and local classes as it meets them, so only it knows this name.
    Entry->second = (ClassVariablePrefix + Twine(Symbols.size())).str();
    Expr *Information = new (Context) CXXTypeidExpr(
        Context.CharTy.withConst(), Context.getTrivialTypeSourceInfo(Type), Class->getLocation());
    Marks.defineVariable(Entry->second,
                         UnaryOperator::Create(Context, Information, UO_AddrOf,
                                               Context.getPointerType(Information->getType()),
                                               VK_PRValue, OK_Ordinary, Class->getLocation(), false,
                                               {}));
  }
  return Entry->second;
}

} // namespace obcheck
