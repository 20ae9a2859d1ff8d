#include "operations/Values.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "operations/Uses.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace obcheck {
namespace {

bool isUnionMember(const Expr *E) {
  for (const auto *Member = dyn_cast<MemberExpr>(E->IgnoreParens()); Member;
       Member = dyn_cast<MemberExpr>(Member->getBase()->IgnoreParens()))
    if (const auto *Field = dyn_cast<FieldDecl>(Member->getMemberDecl());
        Field && Field->getParent()->isUnion())
      return true;
  return false;
}

/// CodeGen does not read the result of an assignment or an increment again.
bool hasJustBeenStored(const Expr *Object) {
  Object = Object->IgnoreParens();
  if (const auto *Binary = dyn_cast<BinaryOperator>(Object))
    return Binary->isAssignmentOp() || (Binary->isCommaOp() && hasJustBeenStored(Binary->getRHS()));
  const auto *Step = dyn_cast<UnaryOperator>(Object);
  return Step && Step->isIncrementDecrementOp();
}

bool copiesMembers(const Decl *Function) {
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  const auto *Constructor = dyn_cast<CXXConstructorDecl>(Function);
  return Constructor
             ? Constructor->isCopyOrMoveConstructor()
             : Method && (Method->isCopyAssignmentOperator() || Method->isMoveAssignmentOperator());
}

AssignmentSide sideOf(const Expr *Object, const ASTContext &Context) {
  uint64_t Size = Context.getTypeSizeInChars(Object->getType()).getQuantity();
  return {Size, namedVariable(Object) != nullptr, isUnionMember(Object),
          Object->getType()->isCharType()};
}

} // namespace

std::optional<Integer> valuesOf(QualType Type, const ASTContext &Context) {
  // In C, and with a fixed type, an enum holds every value of its underlying type.
  const EnumDecl *Enum = host::enumOf(Type);
  if (!Enum || !Context.getLangOpts().CPlusPlus || Enum->isFixed())
    return std::nullopt;
  if (Enum->getNumNegativeBits() == 0)
    return Integer{std::max(Enum->getNumPositiveBits(), 1U), false};
  // Clang's own count gives zero a bit besides the sign.
  unsigned Bits = 1;
  for (const EnumConstantDecl *Enumerator : Enum->enumerators())
    Bits = std::max(Bits, Enumerator->getInitVal().getSignificantBits());
  return Integer{Bits, true};
}

Stmt *Values::mark(Stmt *S) {
  // A copy that the compiler writes takes members as bytes, whatever they hold. A comparison does
  // not.
  if (Marks.isInImplicitCode() && copiesMembers(Marks.owner()))
    return S;
  if (auto *Cast = dyn_cast<CastExpr>(S); Cast && Cast->getCastKind() == CK_LValueToRValue)
    return markLoad(Cast);
  if (auto *Binary = dyn_cast<BinaryOperator>(S); Binary && Binary->getOpcode() == BO_Assign) {
    markAssignment(Binary, Binary->getLHS(), operand(S, 1));
  } else if (auto *Call = dyn_cast<CXXOperatorCallExpr>(S);
             Call && Call->getOperator() == OO_Equal) {
    if (const FunctionDecl *Callee = Call->getDirectCallee(); Callee && Callee->isTrivial())
      markAssignment(Call, Call->getArg(0), argument(Call, 1));
  } else if (auto *Declarations = dyn_cast<DeclStmt>(S)) {
    markDeclarations(Declarations);
  } else if (auto *Trait = dyn_cast<UnaryExprOrTypeTraitExpr>(S);
             Trait && Trait->isArgumentType() && Trait->getKind() == UETT_SizeOf) {
    if (Trait->getArgumentType()->isVariableArrayType())
      return afterArraySizes(Trait->getArgumentType(), Trait);
  } else if (auto *Cast = dyn_cast<CStyleCastExpr>(S); Cast && Cast->isPRValue()) {
    return afterArraySizes(Cast->getTypeAsWritten(), Cast);
  }
  return S;
}

/// What a read of the object is, unless the object is sure to hold a value of its type.
std::optional<OnInteger> Values::loadOf(const Expr *Object) const {
  QualType Type = Object->getType();
  std::optional<Integer> Enumerable = valuesOf(Type, Context);
  const VarDecl *Variable = namedVariable(Object);
  if (hasJustBeenStored(Object) || (Variable && Variable->isUsableInConstantExpressions(Context)))
    return std::nullopt;
  if (Enumerable)
    return OnInteger::LoadEnum(Object->refersToBitField(), Marks.integer(Type).is_signed,
                               *Enumerable);
  // Only a write to its bytes can give a `bool` another value, and a bit-field is read as one bit.
  const EnumDecl *Enum = host::enumOf(Type);
  bool IsBool = (Enum && Enum->isComplete() ? Enum->getIntegerType() : Type)->isBooleanType();
  if (IsBool && !TheLocals.isPrivate(Object) && !Object->refersToBitField())
    return OnInteger::LoadBool();
  return std::nullopt;
}

Expr *Values::markLoad(CastExpr *E) {
  Stmt *Marked = E;
  if (std::optional<OnInteger> Load = loadOf(E->getSubExpr()))
    Marks.markInteger(Marked, *Load, E->getSubExpr()->getExprLoc());
  return cast<Expr>(Marked);
}

void Values::markUpdate(Stmt *S) {
  auto MarkRead = [this](Stmt *&Target) {
    const auto *Object = cast<Expr>(Target);
    if (std::optional<OnInteger> Load = loadOf(Object); Load && Load->IsLoadBool())
      Marks.markAddress(Target, OnPointer::UpdateBool(), Object->getExprLoc(), Object->getType());
  };
  // `b++` makes a `bool` true without looking at it.
  const auto *Step = dyn_cast<UnaryOperator>(S);
  if (isa<CompoundAssignOperator>(S) || (Step && Step->isDecrementOp()))
    MarkRead(operand(S, 0));
  if (auto *Assembly = dyn_cast<GCCAsmStmt>(S))
    for (unsigned Index = 0; Index < Assembly->getNumOutputs(); ++Index)
      if (Assembly->isOutputPlusConstraint(Index) && isOutputInRegister(Assembly, Index, Context))
        MarkRead(operand(S, Index));
}

/// CodeGen evaluates these sizes before the body.
void Values::markParameters(FunctionDecl *Function) {
  auto *Body = dyn_cast_or_null<CompoundStmt>(Function->getBody());
  if (!Body)
    return;
  llvm::SmallVector<Stmt *> Steps;
  for (const ParmVarDecl *Parameter : Function->parameters())
    llvm::append_range(Steps, markArraySizes(Parameter->getOriginalType()));
  if (Steps.empty())
    return;
  llvm::append_range(Steps, Body->body());
  Function->setBody(CompoundStmt::Create(Context, Steps, Body->getStoredFPFeaturesOrDefault(),
                                         Body->getLBracLoc(), Body->getRBracLoc()));
}

void Values::markAssignment(Expr *E, const Expr *Target, Stmt *&Source) {
  // Find the object from which the value is read.
  Stmt **Slot = &Source;
  while (!cast<Expr>(*Slot)->isGLValue()) {
    auto *Cast = dyn_cast<ImplicitCastExpr>(cast<Expr>(*Slot)->IgnoreParens());
    if (!Cast ||
        !llvm::is_contained({CK_LValueToRValue, CK_IntegralCast, CK_NoOp}, Cast->getCastKind()))
      return;
    Slot = &operand(Cast, 0);
  }
  const Expr *Object = cast<Expr>(*Slot)->IgnoreParenNoopCasts(Context);
  QualType From = Object->getType(), To = Target->getType();
  if (isa<MaterializeTemporaryExpr, CompoundLiteralExpr>(Object) || Target->refersToBitField() ||
      TheLocals.isPrivate(Target) || TheLocals.isPrivate(Object) || From->isIncompleteType())
    return;
  std::optional<uint64_t> RecordAlignment;
  if (To->isRecordType())
    RecordAlignment = Context.getTypeAlignInChars(To).getQuantity();
  else if (!To->isIntegerType())
    return;
  Maybe<uint64_t> Alignment = maybe(RecordAlignment);
  if (obcheck_assignment_may_overlap(sideOf(Target, Context), sideOf(Object, Context), &Alignment))
    Marks.markAddress(*Slot, OnPointer::Assign(), E->getExprLoc(), To);
}

/// CodeGen evaluates the size of an array once, wherever it first meets it. So a variable that is
/// declared just before can look at it.
void Values::markDeclarations(DeclStmt *S) {
  for (Decl *D : llvm::to_vector(S->decls())) {
    const auto *Variable = dyn_cast<VarDecl>(D);
    const auto *Alias = dyn_cast<TypedefNameDecl>(D);
    if (Variable || Alias)
      for (Expr *Size : markArraySizes(Variable ? Variable->getType() : Alias->getUnderlyingType()))
        Marks.evaluateBeside(S, Markers::Side::Before, D, Size);
  }
}

Expr *Values::afterArraySizes(QualType Type, Expr *Value) {
  for (Expr *Size : llvm::reverse(markArraySizes(Type)))
    Value = Marks.after(Size, Value);
  return Value;
}

/// The sizes that this type spells out itself, outermost first. A typedef has had its own checked.
llvm::SmallVector<Expr *, 2> Values::markArraySizes(QualType Type) {
  llvm::SmallVector<Expr *, 2> SizeMarkers;
  while (!Type.isNull() && Type->isVariablyModifiedType()) {
    const clang::Type *Written = Type.IgnoreParens().getTypePtr();
    if (const auto *Named = dyn_cast<TypeOfType>(Written)) {
      Type = Named->getUnmodifiedType();
      continue;
    }
    const auto *Array = dyn_cast<ArrayType>(Written);
    if (const auto *Variable = dyn_cast<VariableArrayType>(Written);
        Variable && Variable->getSizeExpr()) {
      Expr *Size = Variable->getSizeExpr();
      AtPoint What = AtPoint::ArraySize(Marks.integer(Size->getType()));
      if (Expr *Marker =
              Marks.pointMarker(What, Size->getExprLoc(), Type, Marks.sizeOnceEvaluated(Size)))
        SizeMarkers.push_back(Marker);
    }
    Type = Array                       ? Array->getElementType()
           : isa<PointerType>(Written) ? Written->getPointeeType()
                                       : QualType();
  }
  return SizeMarkers;
}

} // namespace obcheck
