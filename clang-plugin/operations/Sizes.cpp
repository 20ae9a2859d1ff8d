#include "operations/Sizes.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/Basic/Builtins.h"

using namespace clang;

namespace obcheck {
namespace {

/// Such a class is no C structure, and is not allocated with room to spare.
bool isModern(const RecordDecl *Record) {
  const auto *Class = dyn_cast<CXXRecordDecl>(Record);
  if (!Class)
    return false;
  const auto *Outer = dyn_cast<RecordDecl>(Class->getParent());
  return isTemplateInstantiation(Class->getTemplateSpecializationKind()) ||
         llvm::any_of(Class->methods(), [](const Decl *Method) { return !Method->isImplicit(); }) ||
         (Outer && Class->isAnonymousStructOrUnion() && isModern(Outer));
}

bool isTrailing(const FieldDecl *Field) {
  const RecordDecl *Record = Field->getParent();
  return Record->isUnion() || llvm::hasNItems(Record->fields(), Field->getFieldIndex() + 1);
}

bool holdsStatements(const Stmt *S) {
  return S && (isa<StmtExpr>(S) || llvm::any_of(S->children(), holdsStatements));
}

/// Whether the object is a member that another one follows, or ends such a member.
bool isFollowed(const Expr *Object) {
  for (const auto *Member = dyn_cast<MemberExpr>(Object); Member;) {
    const auto *Field = dyn_cast<FieldDecl>(Member->getMemberDecl());
    if (!Field || Field->getType()->isReferenceType())
      return false;
    if (!isTrailing(Field))
      return true;
    Member =
        Member->isArrow()
            ? nullptr
            : dyn_cast<MemberExpr>(Member->getBase()->IgnoreParenNoopCasts(Field->getASTContext()));
  }
  return false;
}

/// Adds the anonymous members that lead from Record to Field, and then Field. False if none do.
bool findField(const RecordDecl *Record, const FieldDecl *Field,
               SmallVectorImpl<FieldDecl *> &Way) {
  for (FieldDecl *Member : Record->fields()) {
    Way.push_back(Member);
    if (Member == Field || (Member->isAnonymousStructOrUnion() &&
                            findField(Member->getType()->getAsRecordDecl(), Field, Way)))
      return true;
    Way.pop_back();
  }
  return false;
}

/// The value of the member that `counted_by` or one of its kin names.
DeclaredSize sizeOfMember(Markers &Marks, MemberExpr *Array) {
  ASTContext &Context = Marks.context();
  const auto *Field = dyn_cast<FieldDecl>(Array->getMemberDecl());
  const auto *Counted = Field ? Field->getType()->getAs<CountAttributedType>() : nullptr;
  const FieldDecl *Count = Counted ? host::countOf(Counted) : nullptr;
  if (!Count || !Array->isGLValue() || holdsStatements(Array))
    return {};
  // Anonymous structs and unions may stand between the two members and the record that holds both.
  llvm::SmallVector<FieldDecl *, 2> Way;
  while (!findField(cast<FieldDecl>(Array->getMemberDecl())->getParent(), Count, Way)) {
    Array = Array->isArrow() ? nullptr : dyn_cast<MemberExpr>(Array->getBase()->IgnoreParens());
    if (!Array || !isa<FieldDecl>(Array->getMemberDecl()))
      return {};
  }
  Expr *Place = Array->getBase();
  if (withoutPointerMarkers(Place)->HasSideEffects(Context))
    return {};
  for (FieldDecl *Step : Way)
    Place = MemberExpr::CreateImplicit(Context, Place, Place->getType()->isPointerType(), Step,
                                       Step->getType(), VK_LValue,
                                       Step->isBitField() ? OK_BitField : OK_Ordinary);
  return {Marks.convert(Place, Count->getType().getUnqualifiedType(), CK_LValueToRValue),
          Counted->isCountInBytes()};
}

/// `__builtin_object_size` is the only way to read what `pass_object_size` has passed.
DeclaredSize sizeOfParameter(Markers &Marks, DeclRefExpr *Name) {
  ASTContext &Context = Marks.context();
  const auto *Passed = Name->getDecl()->getAttr<PassObjectSizeAttr>();
  // The kinds 2 and 3 give only the least size that the object may have.
  if (!Passed || Passed->getType() > 1 || Name->refersToEnclosingVariableOrCapture())
    return {};
  QualType Size = Context.getSizeType(), Pointer = Name->getType().getUnqualifiedType();
  QualType Type = Context.getFunctionType(Size, {Pointer, Context.IntTy}, {});
  auto *Query =
      FunctionDecl::Create(Context, Context.getTranslationUnitDecl(), {}, {},
                           &Context.Idents.get("__builtin_object_size"), Type, nullptr, SC_Extern);
  Query->addAttr(BuiltinAttr::CreateImplicit(Context, Builtin::BI__builtin_object_size));
  Query->addAttr(ConstAttr::CreateImplicit(Context));
  SourceLocation Place = Name->getLocation();
  Expr *Callee = Marks.convert(
      DeclRefExpr::Create(Context, {}, {}, Query, false, Place, Context.BuiltinFnTy, VK_PRValue),
      Context.getPointerType(Type), CK_BuiltinFnToFnPtr);
  Expr *Arguments[] = {
      Marks.convert(Name, Pointer, CK_LValueToRValue),
      Marks.convert(Marks.wideLiteral(Passed->getType(), Place), Context.IntTy, CK_IntegralCast)};
  Expr *Value = CallExpr::Create(Context, Callee, Arguments, Size, VK_PRValue, Place, {});
  return {Marks.convert(Value, Context.getPointerDiffType(), CK_IntegralCast), /*IsInBytes=*/true,
          /*IsPassed=*/true};
}

} // namespace

bool isFlexible(const Expr *Array, const ASTContext &Context) {
  const ConstantArrayType *Type = Context.getAsConstantArrayType(Array->getType());
  if (!Type)
    return !Array->getType()->isVariableArrayType();
  const auto *Member = dyn_cast<MemberExpr>(Array);
  const auto *Field = Member ? dyn_cast<FieldDecl>(Member->getMemberDecl()) : nullptr;
  bool IsTrailing = Field && isTrailing(Field);
  DeclaredArray Declared{Type->getZExtSize(), IsTrailing, isFollowed(Array),
                         IsTrailing && isModern(Field->getParent())};
  return obcheck_array_is_flexible(
      Declared, llvm::to_underlying(Context.getLangOpts().getStrictFlexArraysLevel()));
}

DeclaredSize declaredSize(Markers &Marks, Expr *Buffer) {
  if (auto *Member = dyn_cast<MemberExpr>(Buffer->IgnoreParens()))
    return sizeOfMember(Marks, Member);
  auto *Name = dyn_cast<DeclRefExpr>(Buffer->IgnoreParens());
  return Name ? sizeOfParameter(Marks, Name) : DeclaredSize();
}

uint64_t elementSize(QualType Buffer, const ASTContext &Context) {
  const ArrayType *Array = Context.getAsArrayType(Buffer);
  QualType Element = Array ? Array->getElementType() : Buffer->getPointeeType();
  if (Element->isIncompleteType() || !Element->isObjectType() || !Element->isConstantSizeType())
    return 1;
  return std::max<int64_t>(Context.getTypeSizeInChars(Element).getQuantity(), 1);
}

Expr *withoutPointerMarkers(Expr *E) {
  for (E = E->IgnoreParens(); Markers::isPointerMarker(E);)
    E = cast<CallExpr>(E)->getArg(0)->IgnoreParens();
  return E;
}

} // namespace obcheck
