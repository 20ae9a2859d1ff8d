#include "operations/Names.h"
#include "markers/Tree.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace obcheck {
namespace {

/// Whether its address escapes is for the pass to find out.
bool isLocalScalar(const VarDecl *Variable) {
  QualType Type = Variable->getType();
  return Variable->hasLocalStorage() && Variable->getKind() == Decl::Var &&
         !Variable->isExceptionVariable() && !Variable->isImplicit() &&
         !Variable->hasAttr<BlocksAttr>() && !Variable->hasAttr<AsmLabelAttr>() &&
         !Type.isVolatileQualified() && !Type.isConstQualified() && !Type.hasAddressSpace() &&
         !Type->isVariablyModifiedType() &&
         (Type->isIntegralOrEnumerationType() || Type->isRealFloatingType() ||
          Type->isPointerType() || Type->isMemberPointerType());
}

/// `int x = x;` is how one tells GCC not to warn.
bool isInitialisedWithItself(const VarDecl *Variable) {
  return Variable->getInit() &&
         namedVariable(Variable->getInit()->IgnoreParenLValueCasts()) == Variable;
}

/// C++ lets a program copy these without a value.
bool isByte(QualType Type) {
  return Type->isStdByteType() || (Type->isCharType() && Type->isUnsignedIntegerType());
}

/// Whether the class has a buffer in which it may build other objects, which need not be const.
bool mayProvideStorage(const CXXRecordDecl *Class) {
  auto IsBuffer = [](const FieldDecl *Field) {
    QualType Element = Field->getASTContext().getBaseElementType(Field->getType());
    if (const CXXRecordDecl *Inner = Element->getAsCXXRecordDecl())
      return mayProvideStorage(Inner);
    return Field->getType()->isArrayType() &&
           (isByte(Element) || (Element->isCharType() && Field->hasAttr<AlignedAttr>()));
  };
  auto HasBuffer = [](const CXXBaseSpecifier &Base) {
    return mayProvideStorage(Base.getType()->getAsCXXRecordDecl());
  };
  return llvm::any_of(Class->fields(), IsBuffer) || llvm::any_of(Class->bases(), HasBuffer);
}

/// Whether this is a global whose constructor or destructor runs, and may call what names it.
bool isBuiltAtStartUp(const VarDecl *Variable, const ASTContext &Context) {
  const VarDecl *Definition = Variable ? Variable->getDefinition() : nullptr;
  return Definition && Definition->isFileVarDecl() && Context.getLangOpts().CPlusPlus &&
         (!Definition->hasConstantInitialization() || Definition->needsDestruction(Context));
}

/// A pointer that becomes an integer may come back without its const.
bool dropsConst(const CastExpr *Cast, const ASTContext &Context) {
  QualType From = Cast->getSubExpr()->getType(), To = Cast->getType();
  if (Cast->isGLValue())
    return From.isConstant(Context) && !To.isConstant(Context);
  return From->isPointerType() && From->getPointeeType().isConstant(Context) &&
         (Cast->getCastKind() == CK_PointerToIntegral ||
          (To->isPointerType() && !To->getPointeeType().isConstant(Context)));
}

/// The const member of a variable that Target is, once its const has been cast away. Through a
/// pointer, the storage may have been allocated with no type at all.
const Expr *constMemberOfVariable(const Expr *Target, const ASTContext &Context) {
  for (;;) {
    Target = Target->IgnoreParens();
    const auto *Cast = dyn_cast<CastExpr>(Target);
    const auto *Unary = dyn_cast<UnaryOperator>(Target);
    if (!(Cast && Cast->getCastKind() == CK_NoOp) &&
        !(Unary && (Unary->getOpcode() == UO_Deref || Unary->getOpcode() == UO_AddrOf)))
      break;
    Target = cast<Expr>(*Target->child_begin());
  }
  const Expr *Object = Target;
  while (const auto *Member = dyn_cast<MemberExpr>(Object)) {
    const auto *Field = dyn_cast<FieldDecl>(Member->getMemberDecl());
    if (!Field || Field->getType()->isReferenceType() || Field->getParent()->isUnion())
      return nullptr;
    Object = Member->getBase()->IgnoreParens();
  }
  const auto *Member = dyn_cast<MemberExpr>(Target);
  return Member && namedVariable(Object) && Member->getMemberDecl()->getType().isConstant(Context)
             ? Target
             : nullptr;
}

} // namespace

void Names::note(const Stmt *S) {
  const auto *Assignment = dyn_cast<BinaryOperator>(S);
  const auto *Step = dyn_cast<UnaryOperator>(S);
  if ((Assignment && Assignment->isAssignmentOp()) || (Step && Step->isIncrementDecrementOp()))
    if (const Expr *Member = constMemberOfVariable(cast<Expr>(*S->child_begin()), Context))
      WrittenMembers.insert(Member);

  if (const auto *Block = dyn_cast<CompoundStmt>(S)) {
    noteBlock(Block);
  } else if (const auto *Cast = dyn_cast<CastExpr>(S)) {
    noteCast(Cast);
  } else if (const auto *Binary = dyn_cast<BinaryOperator>(S)) {
    const Expr *Left = Binary->getLHS()->IgnoreParenLValueCasts();
    const VarDecl *Variable = namedVariable(Left);
    if (Variable && Binary->isCommaOp())
      Discarded.insert(Left);
    else if (Variable && Binary->getOpcode() == BO_Assign &&
             namedVariable(Binary->getRHS()->IgnoreParenLValueCasts()) == Variable)
      Discarded.insert(Binary->getRHS()->IgnoreParenLValueCasts());
  }
}

void Names::noteBlock(const CompoundStmt *Block) {
  bool LabelFollows = false;
  for (const Stmt *S : llvm::reverse(Block->body())) {
    // The last statement may be the value of a statement expression.
    if (const auto *E = dyn_cast<Expr>(S); E && S != Block->body_back())
      if (E = E->IgnoreParenLValueCasts(); isa<DeclRefExpr>(E))
        Discarded.insert(E);
    const Stmt *Labelled = S->stripLabelLikeStatements();
    if (const auto *Declarations = dyn_cast<DeclStmt>(Labelled); Declarations && LabelFollows)
      Skippable.insert(Declarations->decl_begin(), Declarations->decl_end());
    LabelFollows |= Labelled != S;
  }
}

void Names::noteCast(const CastExpr *Cast) {
  const Expr *Operand = Cast->getSubExpr()->IgnoreParenLValueCasts();
  const VarDecl *Variable = namedVariable(Operand);
  if (Variable && Cast->getCastKind() == CK_ToVoid)
    Discarded.insert(Operand);
  else if (Variable && isByte(Variable->getType()) && !isByte(Cast->getType()))
    Converted.insert(Operand);

  SourceLocation Place = Cast->getExprLoc();
  if (!HasDroppedConst && dropsConst(Cast, Context) &&
      !Context.getSourceManager().isInSystemHeader(Place))
    HasDroppedConst = Marks.describe(Operation::DropConst(), Place, Cast->getType()) != NoMark;
}

void Names::beginDeclaration(VarDecl *Variable) {
  if (!isLocalScalar(Variable) || !Marks.mayCover(Fault::Uninitialized))
    return;
  if (isInitialisedWithItself(Variable))
    Discarded.insert(Variable->getInit()->IgnoreParenLValueCasts());
  MayBeUnset.insert(Variable);
}

void Names::endDeclaration(VarDecl *Variable) {
  if (!MayBeUnset.contains(Variable))
    return;
  bool MayBeSkipped = Skippable.contains(Variable);
  if (Variable->getInit() && !isInitialisedWithItself(Variable)) {
    // C++ forbids a jump past an initialiser.
    if (!MayBeSkipped || Context.getLangOpts().CPlusPlus)
      MayBeUnset.erase(Variable);
    return;
  }
  // The constant evaluator would not let a `switch` skip the initialiser that is added here.
  const auto *Function = dyn_cast<FunctionDecl>(Marks.owner());
  if (MayBeSkipped && Function && Function->isConstexpr())
    return;
  // The variable loses its value each time that control comes here.
  SourceLocation Place = Variable->getLocation();
  QualType Type = Variable->getType().getUnqualifiedType();
  MarkID Mark = Marks.describe(OnPointer::Declare(), Place, Type);
  if (Mark == NoMark)
    return;
  Expr *Zero = new (Context) ParenExpr(Place, Place, new (Context) ImplicitValueInitExpr(Type));
  Variable->setInit(Marks.after(Marks.markedAddress(Variable, Mark), Zero));
}

bool Names::readsUnsetVariable(const Expr *E) const {
  const VarDecl *Variable = namedVariable(E);
  if (!Variable || !MayBeUnset.contains(Variable) ||
      cast<DeclRefExpr>(E)->refersToEnclosingVariableOrCapture())
    return false;
  Effect Does = TheUses.effectOn(E);
  bool IsOnlyCopied = Context.getLangOpts().CPlusPlus && isByte(Variable->getType()) &&
                      !Does.Writes && !Converted.contains(E);
  return Does.Reads && Does.IsDirect && !IsOnlyCopied && !Discarded.contains(E);
}

/// Constructors and destructors do not get at the object by its name, so they may write to it.
bool Names::exposesConstObject(const Expr *E) const {
  const VarDecl *Variable = namedVariable(E);
  if (!Variable || !Variable->getType().isConstant(Context) ||
      cast<DeclRefExpr>(E)->refersToEnclosingVariableOrCapture())
    return false;
  const CXXRecordDecl *Class =
      Context.getBaseElementType(Variable->getType())->getAsCXXRecordDecl();
  Effect Does = TheUses.effectOn(E);
  if ((Does.Reads && !Does.Writes) || Variable->getType()->isIncompleteType() ||
      (Class &&
       (Class->hasMutableFields() || (!Class->isAggregate() && mayProvideStorage(Class)))) ||
      Variable->hasAttr<SectionAttr>())
    return false;
  if (Variable->hasLocalStorage())
    return true;
  // Nothing tells when a thread has built its own copy.
  if (Variable->isFileVarDecl() && Variable->getTLSKind() != VarDecl::TLS_None)
    return false;
  // The pass recognises for itself what lies in read-only memory.
  const VarDecl *Definition = Variable->getDefinition();
  return Definition && Context.getLangOpts().CPlusPlus &&
         (!Definition->hasConstantInitialization() || Definition->needsDestruction(Context));
}

/// A write through any other pointer has the marker that `Uses` gave it.
bool Names::mayWriteConstObject(const Expr *E) const {
  if (!TheUses.effectOn(E).Writes)
    return false;
  if (isa<CXXThisExpr>(E))
    return !isa<CXXConstructorDecl, CXXDestructorDecl>(Marks.owner());
  const auto *Name = dyn_cast<DeclRefExpr>(E);
  const auto *Member = dyn_cast<MemberExpr>(E);
  if (!Name && !Member)
    return true;
  const ValueDecl *Named = Name ? Name->getDecl() : Member->getMemberDecl();
  return !isa<BindingDecl>(Named) &&
         (Named->getType()->isReferenceType() ||
          (isa<VarDecl>(Named) && Named->getType().isConstant(Context)));
}

Expr *Names::mark(Expr *E) {
  if (!isa<DeclRefExpr, MemberExpr, CallExpr, StringLiteral, CXXThisExpr>(E))
    return E;
  SourceLocation Place = E->getExprLoc();
  ParenExpr *Wrapper = nullptr;
  auto Add = [&](const OnPointer &What, QualType Type) {
    if (!E->isPRValue() && !Markers::hasAddress(E))
      return Marks.leaveUnchecked(What, E->refersToBitField() ? Skip::BitField : Skip::NoAddress,
                                  Place);
    MarkID Mark = Marks.describe(What, Place, Type);
    if (Mark == NoMark)
      return;
    Wrapper = Wrapper ? Wrapper : new (Context) ParenExpr(E->getBeginLoc(), E->getEndLoc(), E);
    Waiting.push_back({Wrapper, Mark});
  };
  if (readsUnsetVariable(E))
    Add(OnPointer::ReadVariable(), E->getType());
  if (exposesConstObject(E) || WrittenMembers.contains(E))
    Add(OnPointer::NameConst(/*is_global=*/isBuiltAtStartUp(namedVariable(E), Context)),
        E->getType());
  constexpr PointerUse Write{Dereference::Store, /*may_be_null=*/false, /*alignment=*/0,
                             /*used_size=*/0, /*writes=*/true};
  if (mayWriteConstObject(E) || WrittenMembers.contains(E))
    Add(OnPointer::Use(Write),
        E->isPRValue() ? E->getType() : Context.getPointerType(E->getType()));
  return Wrapper ? Wrapper : E;
}

void Names::finish() {
  for (auto [Place, Mark] : std::exchange(Waiting, {})) {
    Expr *E = Place->getSubExpr();
    const VarDecl *Variable = namedVariable(E);
    if (E->isPRValue())
      Place->setSubExpr(Marks.wrap(E, Mark, Folding::Allowed));
    else if (Variable && Variable->hasAttr<AlignedAttr>())
      Place->setSubExpr(Marks.throughPointer(E, Mark, Folding::Allowed));
    else
      Place->setSubExpr(Marks.throughPlainPointer(E, Mark));
  }
  MayBeUnset.clear();
  Skippable.clear();
  Discarded.clear();
  Converted.clear();
  WrittenMembers.clear();
}

} // namespace obcheck
