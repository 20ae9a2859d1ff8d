#include "markers/Markers.h"
#include "markers/Tree.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclCXX.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"

using namespace clang;

namespace obcheck {
namespace {

// The pass finds these by name. No identifier in C or C++ can clash with them.
constexpr llvm::StringLiteral NumberMarker = "obcheck.mark";
constexpr llvm::StringLiteral PointerMarker = "obcheck.mark.pointer";
constexpr llvm::StringLiteral SizedMarker = "obcheck.mark.sized";
constexpr llvm::StringLiteral PureCallPrefix = "obcheck.pure.";
constexpr llvm::StringLiteral FunctionMarkPrefix = "obcheck.mark.";
constexpr llvm::StringLiteral FactsVariable = "obcheck.facts";

/// The qualified name without template arguments, which would multiply the size of the site table.
std::string plainName(const Decl *D) {
  std::string Name;
  for (; D && !isa<TranslationUnitDecl>(D); D = Decl::castFromDeclContext(D->getDeclContext())) {
    const auto *Named = dyn_cast<NamedDecl>(D);
    const auto *Namespace = dyn_cast<NamespaceDecl>(D);
    const auto *Record = dyn_cast<CXXRecordDecl>(D);
    if (!Named || (Namespace && Namespace->isInline()))
      continue;
    std::string Part;
    if (Record && Record->isLambda())
      Part = "(lambda)";
    else if (isa<CXXConstructorDecl, CXXDestructorDecl>(D))
      Part = (isa<CXXDestructorDecl>(D) ? "~" : "") +
             cast<CXXMethodDecl>(D)->getParent()->getName().str();
    else
      Part = Named->getDeclName().getAsString();
    if (!Part.empty())
      Name = Name.empty() ? Part : Part.append("::").append(Name);
  }
  return Name;
}

/// Whether this is a variable's address, cast to another type. CodeGen then trusts only the
/// variable's alignment, which it cannot see through a marker.
bool reinterpretsVariable(const Expr *Pointer) {
  bool IsCast = false;
  while (const auto *Cast = dyn_cast<CastExpr>(Pointer->IgnoreParens())) {
    if (Cast->getCastKind() != CK_BitCast && Cast->getCastKind() != CK_NoOp)
      return IsCast && Cast->getCastKind() == CK_ArrayToPointerDecay;
    IsCast = true;
    Pointer = Cast->getSubExpr();
  }
  const auto *Unary = dyn_cast<UnaryOperator>(Pointer->IgnoreParens());
  const auto *Offset = dyn_cast<BinaryOperator>(Pointer->IgnoreParens());
  return IsCast && ((Unary && Unary->getOpcode() == UO_AddrOf) ||
                    (Offset && Offset->getLHS()->IgnoreParenImpCasts()->getType()->isArrayType()));
}

/// Whether the object lies in something that is aligned less strictly than its own type.
bool liesInPacked(const Expr *Object, const ASTContext &Context) {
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

} // namespace

Markers::Markers(ASTContext &Context, Frontend &Rust, Policies &Source)
    : Context(Context), Rust(Rust), Source(Source), Printing(Context.getPrintingPolicy()) {
  // A path here would escape -ffile-prefix-map.
  Printing.AnonymousTagLocations = false;
  Printing.SuppressUnwrittenScope = true;
}

void Markers::enter(const Decl *Owner) {
  this->Owner = Owner;
  Function = plainName(Owner);
  Source.enter(Owner);
}

bool Markers::isInImplicitCode() const {
  const auto *Enclosing = dyn_cast<FunctionDecl>(Owner);
  return Enclosing && (Enclosing->isDefaulted() || Enclosing->isImplicit());
}

Integer Markers::integer(QualType Type) const {
  if (!Type->isIntegralOrEnumerationType())
    return {};
  return {Context.getIntWidth(Type), Type->isSignedIntegerOrEnumerationType()};
}

SourceLocation Markers::tokenAfter(const Expr *E) const {
  SourceLocation End = E->getEndLoc();
  if (End.isInvalid() || End.isMacroID())
    return End;
  std::optional<Token> Next =
      Lexer::findNextToken(End, Context.getSourceManager(), Context.getLangOpts());
  return Next && Next->isOneOf(tok::l_square, tok::l_paren, tok::arrow) ? Next->getLocation() : End;
}

uint32_t Markers::describe(Facts Operation, SourceLocation Place, QualType Type) {
  if (!mayWant(Operation.Op))
    return NoMark;
  const SourceManager &Sources = Context.getSourceManager();
  Operation.IsMeant |= Sources.isInSystemHeader(Place) || Sources.isInSystemMacro(Place);
  PresumedLoc Position = Sources.getPresumedLoc(Place);
  if (Position.isValid()) {
    Operation.File = fileName(Position.getFilename());
    Operation.Line = Position.getLine();
    Operation.Column = Position.getColumn();
  }
  Operation.Function = StringRef(Function);
  Operation.TypeName = typeName(Type);
  Operation.Rules = Source.rulesAt(Place, Type);
  return obcheck_frontend_mark(&Rust, &Operation);
}

StringRef Markers::fileName(const char *Presumed) {
  auto [Entry, IsNew] = FileNames.try_emplace(Presumed);
  if (IsNew) {
    llvm::SmallString<256> Path(Presumed);
    Context.getLangOpts().remapPathPrefix(Path);
    Entry->second = Path.str();
  }
  return Entry->second;
}

StringRef Markers::typeName(QualType Type) {
  QualType Canonical = Type.getCanonicalType().getUnqualifiedType();
  auto [Entry, IsNew] = TypeNames.try_emplace(Canonical.getTypePtr());
  if (IsNew) {
    Entry->second = Canonical.getAsString(Printing);
    // The size of a variable-length array is printed with whatever has been put into it.
    if (StringRef(Entry->second).contains(NumberMarker))
      Entry->second = Context.getVariableArrayDecayedType(Canonical).getAsString(Printing);
  }
  return Entry->second;
}

void Markers::markOperand(Stmt *&Operand, Facts Operation, SourceLocation Place, QualType Type) {
  auto *Value = cast<Expr>(Operand);
  bool CanCarry = Value->isPRValue() && (Value->getType()->isPointerType() ||
                                         Value->getType()->isIntegralOrEnumerationType());
  uint32_t Mark =
      CanCarry ? describe(Operation, Place, Type.isNull() ? Value->getType() : Type) : NoMark;
  if (Mark != NoMark)
    Operand = wrap(Value, Mark, Folding::Allowed);
}

void Markers::markAddress(Stmt *&Object, Facts Operation, SourceLocation Place, QualType Type) {
  uint32_t Mark = hasAddress(cast<Expr>(Object)) ? describe(Operation, Place, Type) : NoMark;
  if (Mark != NoMark)
    Object = throughPointer(cast<Expr>(Object), Mark, Folding::Allowed);
}

void Markers::markObject(Stmt *&Operand, Facts Operation, SourceLocation Place, QualType Type) {
  Operation.IsGlvalue = cast<Expr>(Operand)->isGLValue();
  if (Operation.IsGlvalue)
    markAddress(Operand, Operation, Place, Type);
  else
    markOperand(Operand, Operation, Place, Type);
}

/// CodeGen copies the text of this attribute to the function, from whichever declaration it meets
/// first. LLVM ignores an assumption that it does not know.
void Markers::markFunction(Facts Operation, SourceLocation Place, QualType Type) {
  uint32_t Mark = describe(Operation, Place, Type.isNull() ? Context.VoidTy : Type);
  if (Mark == NoMark)
    return;
  Attr *Text = OMPAssumeAttr::CreateImplicit(Context, (FunctionMarkPrefix + Twine(Mark)).str());
  for (Decl *Declaration : Owner->redecls())
    Declaration->addAttr(Text);
}

Expr *Markers::event(Facts Operation, SourceLocation Place, QualType Type, Expr *Size) {
  uint32_t Mark = describe(Operation, Place, Type.isNull() ? Context.VoidTy : Type);
  return Mark == NoMark ? nullptr : callNumberMarker(0, Mark, Folding::Prevented, Place, Size);
}

Expr *Markers::wrap(Expr *Operand, uint32_t Mark, Folding Fold, Expr *Size) {
  QualType Type = Operand->getType();
  SourceLocation Place = Operand->getExprLoc();
  if (Type->isPointerType()) {
    QualType Canonical = Type.getCanonicalType().getUnqualifiedType();
    FunctionDecl *&Marker = PointerMarkers[{Canonical.getTypePtr(), Fold}];
    if (!Marker) {
      Marker = declare(PointerMarker, {Canonical, Context.UnsignedIntTy}, Fold);
      auto *Parameter = DeclRefExpr::Create(Context, {}, {}, Marker->getParamDecl(0), false,
                                            SourceLocation(), Canonical, VK_LValue);
      if (Fold != Folding::Prevented)
        define(Marker, convert(Parameter, Canonical, CK_LValueToRValue));
    }
    if (reinterpretsVariable(Operand) && Type->getPointeeType()->isObjectType())
      Type = Context.getPointerType(loosened(Type->getPointeeType(), false, true));
    // The call has the type as written, whose typedefs may lower alignment or allow aliasing.
    return call(Marker, {Operand, literal(Mark, Place)}, Type, Place);
  }
  bool IsFloating = Type->isRealFloatingType();
  Expr *Neutral = convert(callNumberMarker(IsFloating ? 1 : 0, Mark, Fold, Place, Size), Type,
                          IsFloating ? CK_IntegralToFloating : CK_IntegralCast);
  return BinaryOperator::Create(Context, Operand, Neutral, IsFloating ? BO_Div : BO_Or, Type,
                                VK_PRValue, OK_Ordinary, Place, {});
}

Expr *Markers::wrapStep(UnaryOperator *E, QualType Step, uint32_t Mark) {
  if (E->isPostfix())
    return wrap(E, Mark, Folding::Allowed);
  // `++x` has no operand that could carry the marker, but it means `x += 1`.
  SourceLocation Place = E->getOperatorLoc();
  QualType Type = E->getSubExpr()->getType().getUnqualifiedType();
  Expr *One =
      IntegerLiteral::Create(Context, llvm::APInt(Context.getIntWidth(Step), 1), Step, Place);
  return CompoundAssignOperator::Create(Context, E->getSubExpr(), wrap(One, Mark, Folding::Allowed),
                                        E->isIncrementOp() ? BO_AddAssign : BO_SubAssign,
                                        E->getType(), E->getValueKind(), E->getObjectKind(), Place,
                                        {}, Type, Type);
}

Expr *Markers::after(Expr *Event, Expr *Value) {
  if (!Event)
    return Value;
  return BinaryOperator::Create(Context, Event, Value, BO_Comma, Value->getType(),
                                Value->getValueKind(), Value->getObjectKind(), Value->getExprLoc(),
                                {});
}

Expr *Markers::preventFolding(Expr *Value) {
  return after(callNumberMarker(0, NoMark, Folding::Prevented, Value->getExprLoc()), Value);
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

Expr *Markers::throughPointer(Expr *Object, uint32_t Mark, Folding Fold) {
  // The pointer forgets that the object may be a member of a union, or of something packed.
  QualType Type = loosened(Object->getType(), true, liesInPacked(Object, Context));
  Expr *Address = unary(UO_AddrOf, Object, Context.getPointerType(Type));
  return unary(UO_Deref, wrap(Address, Mark, Fold), Type);
}

Expr *Markers::throughPlainPointer(Expr *Object, uint32_t Mark) {
  Expr *Address = unary(UO_AddrOf, Object, Context.getPointerType(Object->getType()));
  return unary(UO_Deref, wrap(Address, Mark, Folding::Allowed), Object->getType());
}

Expr *Markers::markedAddress(VarDecl *Variable, uint32_t Mark) {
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
    Alias->addAttr(AlignedAttr::CreateImplicit(Context, true, literal(1, {})));
  return Context.getTypedefType(ElaboratedTypeKeyword::None, std::nullopt, Alias);
}

Expr *Markers::sizeOnceEvaluated(Expr *Size) {
  QualType Bytes = Context.getVariableArrayType(Context.CharTy, Size, ArraySizeModifier::Normal, 0);
  return new (Context)
      UnaryExprOrTypeTraitExpr(UETT_SizeOf, Context.getTrivialTypeSourceInfo(Bytes),
                               Context.getSizeType(), Size->getBeginLoc(), Size->getEndLoc());
}

void Markers::definePureCall(StringRef Table, Stmt *Body) {
  std::string Name = (PureCallPrefix + Table).str();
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

bool Markers::isPointerMarker(const Stmt *S) {
  const auto *Call = dyn_cast<CallExpr>(S);
  const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
  return Callee && Callee->getIdentifier() && Callee->getName() == PointerMarker;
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

Expr *Markers::callNumberMarker(unsigned Result, uint32_t Mark, Folding Fold, SourceLocation Place,
                                Expr *Size) {
  FunctionDecl *&Marker = NumberMarkers[{Result, Fold, Size != nullptr}];
  if (!Marker) {
    Marker = Size ? declare(SizedMarker, {Context.UnsignedIntTy, Context.LongLongTy}, Fold)
                  : declare(NumberMarker, QualType(Context.UnsignedIntTy), Fold);
    if (Fold != Folding::Prevented)
      define(Marker, literal(Result, {}));
  }
  llvm::SmallVector<Expr *, 2> Arguments = {literal(Mark, Place)};
  if (Size)
    Arguments.push_back(convert(Size, Context.LongLongTy, CK_IntegralCast));
  return call(Marker, Arguments, Context.UnsignedIntTy, Place);
}

/// The result has the type of the first parameter.
FunctionDecl *Markers::declare(StringRef Name, ArrayRef<QualType> Parameters, Folding Fold) {
  QualType Type = Context.getFunctionType(Parameters.front(), Parameters, {});
  auto *Marker = FunctionDecl::Create(Context, Context.getTranslationUnitDecl(), {}, {},
                                      &Context.Idents.get(Name), Type, nullptr, SC_Extern);
  llvm::SmallVector<ParmVarDecl *, 2> Declarations;
  for (QualType Parameter : Parameters) {
    auto *Declaration =
        ParmVarDecl::Create(Context, Marker, {}, {}, nullptr, Parameter, nullptr, SC_None, nullptr);
    Declaration->setScopeInfo(0, Declarations.size());
    Declarations.push_back(Declaration);
  }
  Marker->setParams(Declarations);
  Marker->setImplicit();
  Marker->addAttr(AsmLabelAttr::CreateImplicit(Context, Name));
  // Without these, CodeGen gives the call the landing pad that a throwing handler needs.
  if (Fold == Folding::Pure || !obcheck_frontend_is_throwing(&Rust)) {
    Marker->addAttr(NoThrowAttr::CreateImplicit(Context));
    if (Fold != Folding::Prevented)
      Marker->addAttr(ConstAttr::CreateImplicit(Context));
  }
  Marker->addAttr(NoDebugAttr::CreateImplicit(Context));
  return Marker;
}

/// The body is for the constant evaluator. CodeGen is never given it, so it emits a plain call.
void Markers::define(FunctionDecl *Marker, Expr *Result) {
  Marker->setConstexprKind(ConstexprSpecKind::Constexpr);
  Marker->setBody(ReturnStmt::Create(Context, {}, Result, nullptr));
}

Expr *Markers::call(FunctionDecl *Marker, ArrayRef<Expr *> Arguments, QualType Type,
                    SourceLocation Place) {
  auto *Name =
      DeclRefExpr::Create(Context, {}, {}, Marker, false, Place, Marker->getType(), VK_LValue);
  Expr *Callee =
      convert(Name, Context.getPointerType(Marker->getType()), CK_FunctionToPointerDecay);
  return CallExpr::Create(Context, Callee, Arguments, Type, VK_PRValue, Place, {});
}

Expr *Markers::literal(uint32_t Value, SourceLocation Place) {
  QualType Type = Context.UnsignedIntTy;
  return IntegerLiteral::Create(Context, llvm::APInt(Context.getIntWidth(Type), Value, false, true),
                                Type, Place);
}

Expr *Markers::convert(Expr *Value, QualType Type, CastKind Kind) {
  auto *Cast = ImplicitCastExpr::Create(Context, Type, Kind, Value, nullptr, VK_PRValue, {});
  // Keeps UBSan's conversion checks off it.
  Cast->setIsPartOfExplicitCast(true);
  return Cast;
}

} // namespace obcheck
