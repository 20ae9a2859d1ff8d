#include "operations/Buffers.h"
#include "markers/Tree.h"
#include "operations/Alignments.h"
#include "operations/Sizes.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace obcheck {
namespace {

/// Nothing unless the function is the C library's. A program may have its own `read` or `send`.
std::optional<FunctionShape> shapeOf(const FunctionDecl *Function) {
  if (!Function || !Function->getIdentifier() || isa<CXXMethodDecl>(Function))
    return std::nullopt;
  const SourceManager &Sources = Function->getASTContext().getSourceManager();
  // C++ overloads some by `const`, and fortified headers by `pass_object_size`.
  bool HasLibraryName = Function->isExternC() || Function->isInStdNamespace() ||
                        Function->hasAttr<AsmLabelAttr>() || Function->hasAttr<OverloadableAttr>();
  auto IsInHeader = [&](const Decl *D) { return Sources.isInSystemHeader(D->getLocation()); };
  FunctionShape Shape{};
  if (!(Function->getBuiltinID() ||
        (HasLibraryName && llvm::any_of(Function->redecls(), IsInHeader))) ||
      !obcheck_library_function(Function->getName(), &Shape) ||
      Function->getNumParams() < Shape.parameter_count)
    return std::nullopt;
  for (unsigned Index = 0; Index < Shape.parameter_count; ++Index) {
    QualType Type = Function->getParamDecl(Index)->getType();
    bool Fits = Type->isPointerType() ? !(Shape.integers >> Index & 1)
                                      : Type->isIntegerType() && !(Shape.pointers >> Index & 1);
    if (!Fits)
      return std::nullopt;
  }
  return Shape;
}

/// The pointer as the source wrote it, before it is converted to `void *`.
Expr *asWritten(Expr *Argument) {
  for (;;) {
    Argument = withoutPointerMarkers(Argument);
    auto *Cast = dyn_cast<ImplicitCastExpr>(Argument);
    if (!Cast || !llvm::is_contained({CK_BitCast, CK_NoOp}, Cast->getCastKind()))
      return Argument;
    Argument = Cast->getSubExpr();
  }
}

/// Whether the pointer has the alignment of its type. What is made from an lvalue may be packed.
bool isPlainPointer(const Expr *Pointer) {
  const auto *Cast = dyn_cast<CastExpr>(Pointer);
  return Pointer->getType()->isPointerType() &&
         (isa<CallExpr>(Pointer) || (Cast && Cast->getCastKind() == CK_LValueToRValue));
}

/// Finds the places where a pointer comes out of a member array, or of something else whose size
/// only the source shows, and marks them. Each function returns whether there is one.
class Starts {
public:
  Starts(Markers &Marks, SourceLocation Place)
      : Marks(Marks), Context(Marks.context()), Place(Place) {}

  bool inPointer(Stmt *&Pointer) {
    constexpr unsigned MostSteps = 100;
    auto *E = cast<Expr>(Pointer);
    if (++Steps > MostSteps || !E->getType()->isPointerType())
      return false;
    if (Markers::isPointerMarker(E))
      return cast<CallExpr>(E)->getNumArgs() == 3 || inPointer(argument(cast<CallExpr>(E), 0));
    if (isa<ParenExpr>(E))
      return inPointer(operand(E, 0));
    if (isa<ConditionalOperator>(E)) {
      bool InFirst = inPointer(operand(E, 1));
      return inPointer(operand(E, 2)) || InFirst;
    }
    if (auto *Binary = dyn_cast<BinaryOperator>(E))
      return (Binary->isAdditiveOp() && inPointer(operand(E, pointerSide(E)))) ||
             (Binary->isCommaOp() && inPointer(operand(E, 1)));
    if (auto *Unary = dyn_cast<UnaryOperator>(E))
      return Unary->getOpcode() == UO_AddrOf && inObject(Pointer, Unary->getSubExpr());
    auto *Cast = dyn_cast<CastExpr>(E);
    switch (Cast ? Cast->getCastKind() : CK_Dependent) {
    case CK_BitCast:
      // The first member leads back to its structure.
      return !E->getType()->getPointeeType()->isRecordType() && inPointer(operand(E, 0));
    case CK_NoOp:
      return inPointer(operand(E, 0));
    case CK_ArrayToPointerDecay:
      return inObject(Pointer, Cast->getSubExpr());
    case CK_LValueToRValue:
      return markDeclared(Pointer, Cast->getSubExpr()) || inVariable(Cast->getSubExpr());
    default:
      return false;
    }
  }

private:
  /// Address is that of Object. An element or a row is bounded by the whole array.
  bool inObject(Stmt *&Address, Expr *Object) {
    Object = Object->IgnoreParens();
    if (auto *Element = dyn_cast<ArraySubscriptExpr>(Object))
      return inPointer(operand(Element, pointerSide(Element)));
    if (auto *Unary = dyn_cast<UnaryOperator>(Object))
      return Unary->getOpcode() == UO_Deref && inPointer(operand(Unary, 0));
    if (!Object->getType()->isArrayType())
      return false;
    if (markDeclared(Address, Object))
      return true;
    const ConstantArrayType *Type = Context.getAsConstantArrayType(Object->getType());
    const auto *Member = dyn_cast<MemberExpr>(Object);
    const VarDecl *Variable = namedVariable(Object);
    // The pass knows the size of a variable that is defined here. A linker's symbol is often `[1]`.
    bool IsBounded = Variable ? !Variable->hasDefinition() && Type && Type->getZExtSize() > 1
                              : Member && isa<FieldDecl>(Member->getMemberDecl()) && Type &&
                                    !Member->getMemberDecl()->getType()->isReferenceType() &&
                                    !isFlexible(Object, Context);
    if (!IsBounded)
      return false;
    uint64_t Bytes = Context.getTypeSizeInChars(Object->getType()).getQuantity();
    return mark(Address, Marks.wideLiteral(Bytes, Place), {/*unit=*/1, /*is_passed=*/false});
  }

  /// The pass follows the variable's value from its initialiser.
  bool inVariable(Expr *Object) {
    if (auto *Unary = dyn_cast<UnaryOperator>(Object); Unary && Unary->getOpcode() == UO_Deref)
      if (auto *Address = dyn_cast<UnaryOperator>(withoutPointerMarkers(Unary->getSubExpr()));
          Address && Address->getOpcode() == UO_AddrOf)
        return inVariable(Address->getSubExpr());
    auto *Variable = const_cast<VarDecl *>(namedVariable(Object));
    return Variable && Variable->hasLocalStorage() && !isa<ParmVarDecl>(Variable) &&
           Variable->getInit() &&
           Decl::castFromDeclContext(Variable->getDeclContext()) == Marks.owner() &&
           inPointer(*Variable->getInitAddress());
  }

  bool markDeclared(Stmt *&Pointer, Expr *Buffer) {
    DeclaredSize Size = declaredSize(Marks, Buffer);
    return Size.Value &&
           mark(Pointer, Size.Value,
                {Size.IsInBytes ? 1 : elementSize(Buffer->getType(), Context), Size.IsPassed});
  }

  bool mark(Stmt *&Pointer, Expr *Size, SizedStart Start) {
    MarkID Mark = Marks.describe(OnPointer::BufferStart(Start), Place, Context.VoidTy);
    if (!Marks.isChecked(Mark))
      return false;
    Pointer = Marks.wrap(cast<Expr>(Pointer), Mark, Folding::Allowed, Size);
    return true;
  }

  Markers &Marks;
  ASTContext &Context;
  SourceLocation Place;
  unsigned Steps = 0;
};

NullBuffer meaningOfNull(const FunctionDecl *Callee, const BufferShape &Buffer) {
  if (!hasNonNullAttribute(Callee, Buffer.argument))
    return Buffer.may_be_null ? NullBuffer::Unchecked : NullBuffer::Null;
  return mayBeNullIfUnused(Callee, Buffer.argument) ? NullBuffer::Declared : NullBuffer::Unchecked;
}

} // namespace

bool mayBeNullIfUnused(const FunctionDecl *Callee, unsigned Argument) {
  if (!Callee || !Callee->getASTContext().getLangOpts().C2y)
    return false;
  std::optional<FunctionShape> Shape = shapeOf(Callee);
  return Shape && llvm::any_of(ArrayRef(Shape->buffers, Shape->buffer_count), [&](BufferShape It) {
           return It.argument == Argument && It.may_be_unused;
         });
}

Expr *markBuffers(Markers &Marks, CallExpr *Call) {
  ASTContext &Context = Marks.context();
  const FunctionDecl *Callee = Call->getDirectCallee();
  std::optional<FunctionShape> Shape = shapeOf(Callee);
  // CodeGen makes no call for a builtin whose number it can work out.
  if (!Shape || Call->getNumArgs() < Callee->getNumParams() ||
      (Call->getBuiltinCallee() && Call->getType()->isIntegerType() &&
       Call->isEvaluatable(Context)))
    return Call;

  BufferCall What{};
  What.function = Shape->function;
  What.wide_bytes = Context.getTypeSizeInChars(Context.getWideCharType()).getQuantity();
  // A fortified header defines one of these functions by another.
  What.is_in_library =
      isOfCxxLibrary(Marks.owner()) || shapeOf(dyn_cast<FunctionDecl>(Marks.owner())).has_value();
  for (unsigned Index = 0; Index < Shape->parameter_count; ++Index)
    What.passes_sizes |= Callee->getParamDecl(Index)->hasAttr<PassObjectSizeAttr>() << Index;

  SourceLocation Place = Call->getBeginLoc();
  for (auto [Buffer, Described] :
       llvm::zip(ArrayRef(Shape->buffers, Shape->buffer_count), What.buffers)) {
    Stmt *&Argument = argument(Call, Buffer.argument);
    const Expr *Written = asWritten(cast<Expr>(Argument));
    Described.type_name = Marks.typeName(Written->getType());
    if (Buffer.needs_alignment && isPlainPointer(Written))
      Described.alignment = alignmentOf(Written->getType()->getPointeeType(), Context);
    Described.is_literal = isa<StringLiteral>(Written->IgnoreParenImpCasts());
    if (!What.is_in_library) {
      Described.null = meaningOfNull(Callee, Buffer);
      Described.has_start = Starts(Marks, Place).inPointer(Argument);
    }
  }
  return Marks.markAfter(Call, AtPoint::AfterBufferCall(What), Place);
}

} // namespace obcheck
