#include "operations/Containers.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "operations/Sizes.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace obcheck {
namespace {

constexpr PointerUse NotNull{Dereference::Access, /*may_be_null=*/true, /*alignment=*/0,
                             /*used_size=*/0, /*writes=*/false};

/// The parts of any kind of call of a member.
struct Parts {
  const CXXMethodDecl *Callee = nullptr;
  /// A glvalue or a pointer. It is null for a constructor or a static member.
  Expr *Object = nullptr;
  SmallVector<Expr *, 2> Arguments;
  SourceLocation Place;
};

Parts partsOf(Expr *E) {
  if (auto *Construct = dyn_cast<CXXConstructExpr>(E))
    return {Construct->getConstructor(), nullptr, llvm::to_vector<2>(Construct->arguments()),
            Construct->getLocation()};
  auto *Call = dyn_cast<CallExpr>(E);
  const auto *Callee = Call ? dyn_cast_or_null<CXXMethodDecl>(Call->getCalleeDecl()) : nullptr;
  if (!Callee)
    return {};
  Parts Found{Callee, nullptr, llvm::to_vector<2>(Call->arguments()),
              Call->getCallee()->getExprLoc()};
  if (auto *Member = dyn_cast<CXXMemberCallExpr>(Call)) {
    Found.Object = Member->getImplicitObjectArgument();
    // This is a call through a pointer to a member.
    if (!isa<MemberExpr>(Call->getCallee()->IgnoreParens()))
      return {};
  } else if (isa<CXXOperatorCallExpr>(Call)) {
    Found.Object = Found.Arguments.front();
    Found.Arguments.erase(Found.Arguments.begin());
  }
  return Found;
}

/// The original stays whole, because other nodes may refer to it.
Expr *copyWith(Expr *E, const Parts &Operands, ASTContext &Context) {
  if (auto *Old = dyn_cast<CXXConstructExpr>(E))
    return CXXConstructExpr::Create(
        Context, Old->getType(), Old->getLocation(), Old->getConstructor(), Old->isElidable(),
        Operands.Arguments, Old->hadMultipleCandidates(), Old->isListInitialization(),
        Old->isStdInitListInitialization(), Old->requiresZeroInitialization(),
        Old->getConstructionKind(), Old->getParenOrBraceRange());
  auto *Old = cast<CallExpr>(E);
  if (auto *Operator = dyn_cast<CXXOperatorCallExpr>(Old)) {
    SmallVector<Expr *, 3> All = {Operands.Object};
    llvm::append_range(All, Operands.Arguments);
    return CXXOperatorCallExpr::Create(Context, Operator->getOperator(), Old->getCallee(), All,
                                       Old->getType(), Old->getValueKind(),
                                       Operator->getOperatorLoc(), Old->getFPFeatures());
  }
  if (!Operands.Object)
    return CallExpr::Create(Context, Old->getCallee(), Operands.Arguments, Old->getType(),
                            Old->getValueKind(), Old->getRParenLoc(), Old->getFPFeatures());
  auto *Member = cast<MemberExpr>(Old->getCallee()->IgnoreParens());
  Expr *Callee = MemberExpr::Create(Context, Operands.Object, Member->isArrow(),
                                    Member->getOperatorLoc(), Member->getQualifierLoc(), {},
                                    Member->getMemberDecl(), Member->getFoundDecl(),
                                    Member->getMemberNameInfo(), nullptr, Member->getType(),
                                    Member->getValueKind(), Member->getObjectKind(), NOUR_None);
  return CXXMemberCallExpr::Create(Context, Callee, Operands.Arguments, Old->getType(),
                                   Old->getValueKind(), Old->getRParenLoc(), Old->getFPFeatures());
}

/// A class that is passed by value is copied as bytes from where it was first evaluated.
bool canBeUsedTwice(const Expr *Operand, const ASTContext &Context) {
  const CXXRecordDecl *Class = Operand->getType()->getAsCXXRecordDecl();
  return Operand->isGLValue() || !Class ||
         (Operand->getType().isTriviallyCopyableType(Context) && Class->hasTrivialDestructor());
}

QualType classOf(const Expr *Object) {
  return Object->isGLValue() ? Object->getType() : Object->getType()->getPointeeType();
}

/// The type of the object before any conversion to a base.
QualType writtenType(Expr *Object) {
  for (;;) {
    Object = withoutPointerMarkers(Object);
    auto *Cast = dyn_cast<ImplicitCastExpr>(Object);
    if (!Cast || !llvm::is_contained({CK_NoOp, CK_DerivedToBase, CK_UncheckedDerivedToBase},
                                     Cast->getCastKind()))
      return classOf(Object);
    Object = Cast->getSubExpr();
  }
}

class Site {
public:
  Site(Markers &Marks, Members &Library, Expr *E, const Parts &Written)
      : Marks(Marks), Context(Marks.context()), Library(Library), E(E), Written(Written),
        Once(Written) {}

  Expr *mark() {
    // The right side of an assignment comes first.
    const auto *Operator = dyn_cast<CXXOperatorCallExpr>(E);
    for (Expr *&Argument : Once.Arguments)
      Steps.push_back(Argument = Marks.once(Argument));
    if (Once.Object) {
      Once.Object = Marks.once(Once.Object);
      Steps.insert(Operator && Operator->isAssignmentOp() ? Steps.end() : Steps.begin(),
                   Once.Object);
    }
    size_t OperandCount = Steps.size();
    for (const Members::Use &Member : Library.usesOf(Written.Callee))
      add(Member);
    if (Steps.size() == OperandCount)
      return E;
    Steps.push_back(copyWith(E, Once, Context));
    return PseudoObjectExpr::Create(Context, E, Steps, Steps.size() - 1);
  }

private:
  void add(const Members::Use &Member) {
    // A smart pointer's own operators are not checked for null, so every call of them must be.
    bool IsOnNull = Member.Row.rule == Rule::NotNull;
    if (!IsOnNull && isOfCxxLibrary(Marks.owner()))
      return;
    QualType Type = host::typeOf(Member.Class);
    LibraryCall Call{Member.Class, Written.Callee, nullptr, Once.Arguments, Written.Place};
    if (Written.Object) {
      Call.Object = objectAs(Member.Class);
      if (Context.hasSameUnqualifiedType(writtenType(Written.Object), Type))
        Type = writtenType(Written.Object);
    }
    std::optional<Skip> Obstacle;
    if (Context.getLangOpts().EnableNewConstInterp)
      Obstacle = Skip::NewInterpreter;
    else if (!llvm::all_of(Written.Arguments,
                           [&](Expr *It) { return canBeUsedTwice(It, Context); }))
      Obstacle = Skip::NoMeasure;

    if (IsOnNull)
      return addNull(Obstacle ? nullptr : Library.heldPointer(Member, Call), Obstacle, Type);
    NameId Callee = Marks.intern(Member.Row.name.view());
    for (auto [Required, Value, Limit] :
         comparisonsFor(Member.Row, Call, Library.measures(), Marks)) {
      if (Obstacle || !Value || !Limit)
        Marks.leaveUnchecked(AtPoint::Precondition(Required, Callee),
                             Obstacle.value_or(Skip::NoMeasure), Written.Place, Type);
      else if (Expr *Marker =
                   Marks.boundMarker(Required, Callee, Value, Limit, Written.Place, Type))
        Steps.push_back(Marker);
    }
  }

  void addNull(Expr *Pointer, std::optional<Skip> Obstacle, QualType Type) {
    if (!Pointer)
      return Marks.leaveUnchecked(OnPointer::Use(NotNull), Obstacle.value_or(Skip::NoMeasure),
                                  Written.Place, Type);
    if (MarkID Mark = Marks.describe(OnPointer::Use(NotNull), Written.Place, Type);
        Marks.isChecked(Mark))
      Steps.push_back(Marks.wrap(Pointer, Mark, Folding::Allowed));
  }

  /// The object as a glvalue of Class, with the qualifiers that the member has. Null if the member
  /// is a base's, and the object may be of another class that is derived from that.
  Expr *objectAs(const CXXRecordDecl *Class) {
    QualType Own = classOf(Once.Object);
    Expr *Object = Once.Object->isGLValue() ? Once.Object : Marks.unary(UO_Deref, Once.Object, Own);
    QualType Wanted =
        Context.getQualifiedType(host::typeOf(Class), Written.Callee->getMethodQualifiers());
    if (Context.hasSameUnqualifiedType(Own, Wanted))
      return ImplicitCastExpr::Create(Context, Wanted, CK_NoOp, Object, nullptr, VK_LValue, {});
    const CXXRecordDecl *Whole = writtenType(Written.Object)->getAsCXXRecordDecl();
    bool IsOfClass = Whole && (declaresSameEntity(Whole, Class) || Whole->isDerivedFrom(Class));
    return IsOfClass ? Library.measures().sema().downcast(Object, Wanted) : nullptr;
  }

  Markers &Marks;
  ASTContext &Context;
  Members &Library;
  Expr *E;
  const Parts &Written;
  /// The same parts, with a name for each operand's value in its place.
  Parts Once;
  SmallVector<Expr *, 6> Steps;
};

} // namespace

Expr *markPreconditions(Markers &Marks, Members &Library, Expr *E) {
  Parts Written = partsOf(E);
  return Library.usesOf(Written.Callee).empty() ? E : Site(Marks, Library, E, Written).mark();
}

void markSmartArrow(Markers &Marks, Stmt *S) {
  auto *Member = dyn_cast<MemberExpr>(S);
  Expr *Base = Member && Member->isArrow() ? Member->getBase()->IgnoreImpCasts() : nullptr;
  auto *Arrow = dyn_cast_or_null<CXXOperatorCallExpr>(Base);
  if (!Arrow || Arrow->getOperator() != OO_Arrow)
    return;
  const CXXRecordDecl *Class = writtenType(Arrow->getArg(0))->getAsCXXRecordDecl();
  auto IsSmart = [](const CXXRecordDecl *It) {
    return It->isInStdNamespace() &&
           (It->getName() == "unique_ptr" || It->getName() == "shared_ptr");
  };
  if (Class && (IsSmart(Class) || !Class->forallBases(std::not_fn(IsSmart))))
    Marks.markPointer(operand(Member, 0), OnPointer::Use(NotNull), Member->getOperatorLoc());
}

} // namespace obcheck
