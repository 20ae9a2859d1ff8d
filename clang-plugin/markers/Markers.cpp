#include "markers/Markers.h"
#include "host/Declarations.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclCXX.h"

using namespace clang;

namespace obcheck {
namespace {

std::optional<CharUnits> alignmentOfTarget(const Expr *Pointer, const ASTContext &Context);

std::optional<CharUnits> alignmentOfElement(const Expr *Base, const Expr *Index,
                                            const ASTContext &Context) {
  std::optional<CharUnits> Start = alignmentOfTarget(Base, Context);
  std::optional<CharUnits> Size =
      Context.getTypeSizeInCharsIfKnown(Base->getType()->getPointeeType());
  if (!Start || !Size || Size->isZero())
    return Start;
  std::optional<llvm::APSInt> Known = Index->getIntegerConstantExpr(Context);
  if (Known && Known->getSignificantBits() <= 32)
    return Known->isZero() ? *Start
                           : Start->alignmentAtOffset(*Size * std::abs(Known->getExtValue()));
  return Start->alignmentOfArrayElement(*Size);
}

/// The alignment of an object that lies in a variable or a structure. Nothing for any other object.
std::optional<CharUnits> alignmentOfObject(const Expr *Object, const ASTContext &Context) {
  Object = Object->IgnoreParens();
  if (const VarDecl *Variable = namedVariable(Object))
    return Context.getDeclAlign(Variable);
  if (const auto *Element = dyn_cast<ArraySubscriptExpr>(Object);
      Element && Element->getBase()->getType()->isPointerType())
    return alignmentOfElement(Element->getBase(), Element->getIdx(), Context);
  if (const auto *Unary = dyn_cast<UnaryOperator>(Object); Unary && Unary->getOpcode() == UO_Deref)
    return alignmentOfTarget(Unary->getSubExpr(), Context);
  const auto *Member = dyn_cast<MemberExpr>(Object);
  const auto *Field = Member ? dyn_cast<FieldDecl>(Member->getMemberDecl()) : nullptr;
  if (!Field || Field->getType()->isReferenceType())
    return std::nullopt;
  const Expr *Base = Member->getBase();
  std::optional<CharUnits> Outer =
      Member->isArrow() ? alignmentOfTarget(Base, Context) : alignmentOfObject(Base, Context);
  QualType Record = Member->isArrow() ? Base->getType()->getPointeeType() : Base->getType();
  auto Bits = static_cast<int64_t>(Context.getFieldOffset(Field));
  return Outer.value_or(Context.getTypeAlignInChars(Record))
      .alignmentAtOffset(Context.toCharUnitsFromBits(Bits));
}

/// If a pointer visibly leads into a variable or a structure, CodeGen trusts only the alignment of
/// that, whatever the pointer is cast to. It cannot see so far through a marker.
std::optional<CharUnits> alignmentOfTarget(const Expr *Pointer, const ASTContext &Context) {
  Pointer = Pointer->IgnoreParens();
  if (const auto *Cast = dyn_cast<CastExpr>(Pointer)) {
    if (Cast->getCastKind() == CK_ArrayToPointerDecay)
      return alignmentOfObject(Cast->getSubExpr(), Context);
    if (Cast->getCastKind() == CK_BitCast || Cast->getCastKind() == CK_NoOp)
      return alignmentOfTarget(Cast->getSubExpr(), Context);
  } else if (const auto *Unary = dyn_cast<UnaryOperator>(Pointer)) {
    if (Unary->getOpcode() == UO_AddrOf)
      return alignmentOfObject(Unary->getSubExpr(), Context);
  } else if (const auto *Sum = dyn_cast<BinaryOperator>(Pointer)) {
    if (Sum->isAdditiveOp() && Sum->getLHS()->getType()->isPointerType())
      return alignmentOfElement(Sum->getLHS(), Sum->getRHS(), Context);
  }
  return std::nullopt;
}

} // namespace

bool Markers::liesInPacked(const Expr *Object) const {
  unsigned Natural = Context.getTypeAlignIfKnown(Object->getType());
  for (const Expr *E = Object->IgnoreParenImpCasts();;
       E = cast<Expr>(*E->child_begin())->IgnoreParenImpCasts()) {
    if (const VarDecl *Variable = namedVariable(E))
      return Variable->hasAttr<AlignedAttr>() && Variable->getMaxAlignment() < Natural;
    const auto *Member = dyn_cast<MemberExpr>(E);
    const auto *Field = Member ? dyn_cast<FieldDecl>(Member->getMemberDecl()) : nullptr;
    QualType Outer = Field ? Member->getBase()->getType() : QualType();
    if (Field &&
        (Field->hasAttr<PackedAttr>() ||
         Context.getTypeAlign(Member->isArrow() ? Outer->getPointeeType() : Outer) < Natural))
      return true;
    if (Field ? Member->isArrow() : !isa<ArraySubscriptExpr, UnaryOperator>(E))
      return false;
  }
}

void Markers::markInteger(Stmt *&Value, const OnInteger &What, SourceLocation Place,
                          QualType Type) {
  markValue(Value, cast<Expr>(Value)->getType()->isIntegralOrEnumerationType(), What, Place, Type);
}

void Markers::markPointer(Stmt *&Pointer, const OnPointer &What, SourceLocation Place,
                          QualType Type) {
  markValue(Pointer, cast<Expr>(Pointer)->getType()->isPointerType(), What, Place, Type);
}

void Markers::markValue(Stmt *&Operand, bool CanCarry, const AnyOperation &What,
                        SourceLocation Place, QualType Type) {
  auto *Value = cast<Expr>(Operand);
  Type = Type.isNull() ? Value->getType() : Type;
  if (!CanCarry || !Value->isPRValue())
    leaveUnchecked(What, Skip::NoCarrier, Place, Type);
  else if (MarkID Mark = describe(What, Place, Type); Mark != NoMark)
    Operand = wrap(Value, Mark, Folding::Allowed);
}

void Markers::markAddress(Stmt *&Object, const OnPointer &What, SourceLocation Place,
                          QualType Type) {
  if (!hasAddress(cast<Expr>(Object)))
    leaveUnchecked(What, Skip::NoAddress, Place, Type);
  else if (MarkID Mark = describe(What, Place, Type); Mark != NoMark)
    Object = throughPointer(cast<Expr>(Object), Mark, Folding::Allowed);
}

void Markers::markObject(Stmt *&Operand, const OnPointer &What, SourceLocation Place,
                         QualType Type) {
  if (cast<Expr>(Operand)->isGLValue())
    markAddress(Operand, What, Place, Type);
  else
    markPointer(Operand, What, Place, Type);
}

void Markers::markFunction(const OnFunction &What, SourceLocation Place) {
  if (MarkID Mark = describe(What, Place, Context.VoidTy); Mark != NoMark)
    host::attachNote(owner(), (FunctionMarkPrefix + Twine(Mark)).str());
}

Expr *Markers::pointMarker(const AtPoint &What, SourceLocation Place, QualType Type, Expr *Size) {
  MarkID Mark = describe(What, Place, Type.isNull() ? Context.VoidTy : Type);
  return Mark == NoMark ? nullptr : Functions.number(0, Mark, Folding::Prevented, Place, Size);
}

Expr *Markers::boundMarker(Requirement Required, NameId Callee, Expr *Value, Expr *Limit,
                           SourceLocation Place, QualType Type) {
  MarkID Mark = describe(AtPoint::Precondition(Required, Callee), Place, Type);
  return isChecked(Mark) ? Functions.bound(Mark, obcheck_relation(Required), Value, Limit, Place)
                         : nullptr;
}

Expr *Markers::markAfter(Expr *Call, const AtPoint &What, SourceLocation Place) {
  if (Context.getLangOpts().EnableNewConstInterp) {
    leaveUnchecked(What, Skip::NewInterpreter, Place);
    return Call;
  }
  MarkID Mark = describe(What, Place, Context.VoidTy);
  if (Mark == NoMark)
    return Call;
  Expr *Marker = Functions.number(0, Mark, Folding::Allowed, Place);
  QualType Type = Call->getType();
  if (Type->isVoidType())
    return binary(Call, BO_Comma, convert(Marker, Type, CK_ToVoid), Type);
  Expr *Result = once(Call);
  return PseudoObjectExpr::Create(Context, Call, {Result, Marker, convert(Result, Type, CK_NoOp)},
                                  2);
}

OpaqueValueExpr *Markers::once(Expr *E) {
  return new (Context)
      OpaqueValueExpr(E->getExprLoc(), E->getType(), E->getValueKind(), E->getObjectKind(), E);
}

Expr *Markers::wideLiteral(uint64_t Value, SourceLocation Place) {
  return IntegerLiteral::Create(Context, llvm::APInt(64, Value), Context.UnsignedLongLongTy, Place);
}

Expr *Markers::wrap(Expr *Operand, MarkID Mark, Folding Fold, Expr *Size) {
  QualType Type = Operand->getType();
  SourceLocation Place = Operand->getExprLoc();
  if (Type->isPointerType()) {
    std::optional<CharUnits> Known = alignmentOfTarget(Operand, Context);
    if (Known && Type->getPointeeType()->isObjectType() &&
        Context.toBits(*Known) < Context.getTypeAlignIfKnown(Type->getPointeeType()))
      Type = Context.getPointerType(loosened(Type->getPointeeType(), false, true));
    // The call has the type as written, whose typedefs may lower alignment or allow aliasing.
    return Functions.pointer(Operand, Type, Mark, Fold, Size);
  }
  const auto *Vector = Type->getAs<VectorType>();
  const auto *Complex = Type->getAs<ComplexType>();
  if (Vector || Type->isComplexIntegerType()) {
    Expr *Zero =
        convert(Functions.number(0, Mark, Fold, Place),
                Vector ? Vector->getElementType() : Complex->getElementType(), CK_IntegralCast);
    return BinaryOperator::Create(
        Context, Operand, convert(Zero, Type, Vector ? CK_VectorSplat : CK_IntegralRealToComplex),
        Vector ? BO_Or : BO_Add, Type, VK_PRValue, OK_Ordinary, Place, {});
  }
  bool IsFloating = Type->isFloatingType();
  Expr *Neutral = convert(Functions.number(IsFloating ? 1 : 0, Mark, Fold, Place, Size),
                          Complex ? Complex->getElementType() : Type,
                          IsFloating ? CK_IntegralToFloating : CK_IntegralCast);
  return BinaryOperator::Create(Context, Operand, Neutral, IsFloating ? BO_Div : BO_Or, Type,
                                VK_PRValue, OK_Ordinary, Place, {});
}

Expr *Markers::wrapStep(UnaryOperator *E, QualType Step, MarkID Mark) {
  if (E->isPostfix())
    return wrap(E, Mark, Folding::Allowed);
  // `++x` has no operand that could carry the marker, but it means `x += 1`.
  SourceLocation Place = E->getOperatorLoc();
  QualType Type = E->getSubExpr()->getType().getUnqualifiedType();
  if (!Type->isPointerType())
    Type = Step;
  // Clang cannot print a literal whose type is a typedef of a `_BitInt`.
  Expr *One = IntegerLiteral::Create(Context, llvm::APInt(Context.getIntWidth(Step), 1),
                                     Step.getCanonicalType(), Place);
  return CompoundAssignOperator::Create(Context, E->getSubExpr(), wrap(One, Mark, Folding::Allowed),
                                        E->isIncrementOp() ? BO_AddAssign : BO_SubAssign,
                                        E->getType(), E->getValueKind(), E->getObjectKind(), Place,
                                        {}, Type, Type);
}

Expr *Markers::after(Expr *Marker, Expr *Value) {
  if (!Marker)
    return Value;
  return BinaryOperator::Create(Context, Marker, Value, BO_Comma, Value->getType(),
                                Value->getValueKind(), Value->getObjectKind(), Value->getExprLoc(),
                                {});
}

Expr *Markers::preventFolding(Expr *Value) {
  return after(Functions.number(0, NoMark, Folding::Prevented, Value->getExprLoc()), Value);
}

bool Markers::hasAddress(const Expr *Object) {
  const auto *Name = dyn_cast<DeclRefExpr>(Object->IgnoreParens());
  const auto *Variable = Name ? dyn_cast<VarDecl>(Name->getDecl()) : nullptr;
  const auto *Member = dyn_cast<MemberExpr>(Object->IgnoreParens());
  return Object->isGLValue() && Object->getObjectKind() == OK_Ordinary &&
         !Object->getType().hasAddressSpace() && Object->getType()->isObjectType() &&
         !Object->getType()->isVariablyModifiedType() &&
         !isa<AbstractConditionalOperator>(Object->IgnoreParens()) &&
         !(Member && Member->isNonOdrUse()) && !(Name && Name->isNonOdrUse()) &&
         !(Variable && Variable->hasAttr<AsmLabelAttr>());
}

Expr *Markers::throughPointer(Expr *Object, MarkID Mark, Folding Fold) {
  // The pointer forgets that the object may be a member of a union, or of something packed.
  QualType Type = loosened(Object->getType(), true, liesInPacked(Object));
  Expr *Address = unary(UO_AddrOf, Object, Context.getPointerType(Type));
  return unary(UO_Deref, wrap(Address, Mark, Fold), Type);
}

Expr *Markers::throughPlainPointer(Expr *Object, MarkID Mark) {
  Expr *Address = unary(UO_AddrOf, Object, Context.getPointerType(Object->getType()));
  return unary(UO_Deref, wrap(Address, Mark, Folding::Allowed), Object->getType());
}

Expr *Markers::markedAddress(VarDecl *Variable, MarkID Mark) {
  QualType Type = Variable->getType();
  Expr *Name = DeclRefExpr::Create(Context, {}, {}, Variable, false, Variable->getLocation(), Type,
                                   VK_LValue);
  return wrap(unary(UO_AddrOf, Name, Context.getPointerType(Type)), Mark, Folding::Pure);
}

Expr *Markers::unary(UnaryOperatorKind Op, Expr *Operand, QualType Type) {
  return UnaryOperator::Create(Context, Operand, Op, Type, Op == UO_Deref ? VK_LValue : VK_PRValue,
                               OK_Ordinary, Operand->getExprLoc(), false, {});
}

/// Value initialises one more variable of S, which has no name.
void Markers::evaluateBeside(DeclStmt *S, Side Where, Decl *D, Expr *Value) {
  auto *Holder = VarDecl::Create(Context, D->getDeclContext(), D->getBeginLoc(), D->getLocation(),
                                 nullptr, Value->getType(), nullptr, SC_None);
  Holder->setInit(Value);
  Holder->setImplicit();
  Holder->addAttr(NoDebugAttr::CreateImplicit(Context));
  llvm::SmallVector<Decl *, 4> Group(S->decls());
  Group.insert(llvm::find(Group, D) + (Where == Side::After ? 1 : 0), Holder);
  S->setDeclGroup(DeclGroupRef::Create(Context, Group.data(), Group.size()));
}

QualType Markers::loosened(QualType Type, bool MayAlias, bool MayBeMisaligned) {
  auto *Alias = TypedefDecl::Create(Context, Context.getTranslationUnitDecl(), {}, {},
                                    &Context.Idents.get("obcheck.type"),
                                    Context.getTrivialTypeSourceInfo(Type));
  Alias->setImplicit();
  if (MayAlias)
    Alias->addAttr(MayAliasAttr::CreateImplicit(Context));
  if (MayBeMisaligned)
    Alias->addAttr(AlignedAttr::CreateImplicit(Context, true, Functions.literal(1, {})));
  return host::typeOf(Alias);
}

Expr *Markers::sizeOnceEvaluated(Expr *Size) {
  QualType Bytes = host::variableArray(Context, Context.CharTy, Size);
  return new (Context)
      UnaryExprOrTypeTraitExpr(UETT_SizeOf, Context.getTrivialTypeSourceInfo(Bytes),
                               Context.getSizeType(), Size->getBeginLoc(), Size->getEndLoc());
}

void Markers::definePureCall(StringRef Vtable, Stmt *Body) {
  std::string Name = (PureCallPrefix + Vtable).str();
  SourceLocation Place = Body->getBeginLoc();
  auto *Stand = FunctionDecl::Create(
      Context, Context.getTranslationUnitDecl(), Place, Place, &Context.Idents.get(Name),
      Context.getFunctionType(Context.VoidTy, {}, {}), nullptr, SC_Extern);
  Stand->setBody(Body);
  Stand->setImplicit();
  Stand->addAttr(AsmLabelAttr::CreateImplicit(Context, Name));
  Stand->addAttr(NoDebugAttr::CreateImplicit(Context));
  Stand->addAttr(NoProfileFunctionAttr::CreateImplicit(Context));
  Additions.push_back(Stand);
}

std::vector<Decl *> Markers::finish() {
  Text Serialised;
  obcheck_frontend_serialise(&Rust, &Serialised);
  StringRef Bytes = Serialised.view();
  QualType Type = Context.getStringLiteralArrayType(Context.CharTy, Bytes.size());
  defineVariable(FactsVariable, StringLiteral::Create(Context, Bytes, StringLiteralKind::Ordinary,
                                                      false, Type, SourceLocation()));
  return std::move(Additions);
}

void Markers::defineVariable(StringRef Name, Expr *Value) {
  auto *Variable = VarDecl::Create(Context, Context.getTranslationUnitDecl(), {}, {},
                                   &Context.Idents.get(Name), Value->getType(), nullptr, SC_Extern);
  Variable->setInit(Value);
  Variable->addAttr(AsmLabelAttr::CreateImplicit(Context, Name));
  Variable->addAttr(NoDebugAttr::CreateImplicit(Context));
  Additions.push_back(Variable);
}

} // namespace obcheck
