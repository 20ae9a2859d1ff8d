#include "operations/Unions.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace obcheck {
namespace {

/// The pass keeps a set of members in one word, so this is zero for those after the 64th.
uint64_t bitOf(const FieldDecl *Member) {
  return Member->getFieldIndex() < 64 ? uint64_t{1} << Member->getFieldIndex() : 0;
}

/// Errs towards yes.
bool areLayoutCompatible(const FieldDecl *First, const FieldDecl *Second) {
  QualType A = First->getType(), B = Second->getType();
  return A->getCanonicalTypeUnqualified() == B->getCanonicalTypeUnqualified() ||
         (A->isRecordType() && B->isRecordType()) || (A->isEnumeralType() && B->isEnumeralType()) ||
         (A->isArrayType() && B->isArrayType());
}

const RecordDecl *standardLayoutStruct(const FieldDecl *Member) {
  const CXXRecordDecl *Class = Member->getType()->getAsCXXRecordDecl();
  return Class && Class->isStandardLayout() && !Class->isUnion()
             ? Class->getStandardLayoutBaseWithFields()
             : nullptr;
}

/// Whether Field lies in the initial sequence that its struct has in common with Other.
bool isInCommonSequence(const FieldDecl *Field, const RecordDecl *Other) {
  for (auto [Own, Theirs] : llvm::zip(Field->getParent()->fields(), Other->fields())) {
    if (!areLayoutCompatible(Own, Theirs))
      return false;
    if (Own == Field)
      return true;
  }
  return false;
}

/// The members that may be active when Member is read, or only its field Part.
uint64_t readableWith(const FieldDecl *Member, const FieldDecl *Part) {
  uint64_t Members = 0;
  for (const FieldDecl *Active : Member->getParent()->fields()) {
    const RecordDecl *Other = standardLayoutStruct(Active);
    bool IsShared =
        Other && standardLayoutStruct(Member) && (!Part || isInCommonSequence(Part, Other));
    if (Active == Member || IsShared)
      Members |= bitOf(Active);
  }
  return Members;
}

const FieldDecl *unionMember(const MemberExpr *E) {
  const auto *Field = E ? dyn_cast<FieldDecl>(E->getMemberDecl()) : nullptr;
  return Field && Field->getParent()->isUnion() ? Field : nullptr;
}

void markAccess(Markers &Marks, MemberExpr *E, Effect Does, const FieldDecl *Part) {
  const FieldDecl *Member = unionMember(E);
  if (!Does.IsDirect || !(Does.Reads || Does.Writes))
    return;
  QualType Union = host::typeOf(Member->getParent());
  uint64_t Size = Marks.context().getTypeSizeInChars(Union).getQuantity();
  bool IsOwn = !Marks.isInSystemCode(Member->getLocation());
  OnPointer What = Does.Reads ? OnPointer::ReadMember({readableWith(Member, Part), Size, IsOwn})
                              : OnPointer::AssignMember({bitOf(Member), Size, IsOwn});
  if (bitOf(Member))
    Marks.markObject(operand(E, 0), What, E->getExprLoc(), Union);
  else if (Does.Reads)
    Marks.leaveUnchecked(What, Skip::LateUnionMember, E->getExprLoc());
}

void markInitialised(Markers &Marks, DeclStmt *S) {
  for (Decl *D : llvm::to_vector(S->decls())) {
    auto *Variable = dyn_cast<VarDecl>(D);
    if (!Variable || !Variable->hasLocalStorage() || !Variable->getType()->isUnionType() ||
        !Variable->getInit())
      continue;
    const auto *List = dyn_cast<InitListExpr>(Variable->getInit()->IgnoreImplicit());
    const FieldDecl *Member = List ? List->getInitializedFieldInUnion() : nullptr;
    if (!Member || !bitOf(Member))
      continue;
    uint64_t Size = Marks.context().getTypeSizeInChars(Variable->getType()).getQuantity();
    MarkID Mark = Marks.describe(OnPointer::InitialiseMember({bitOf(Member), Size, false}),
                                 Variable->getLocation(), Variable->getType());
    if (Mark != NoMark)
      Marks.evaluateBeside(S, Markers::Side::After, D, Marks.markedAddress(Variable, Mark));
  }
}

} // namespace

void markUnions(Markers &Marks, const Uses &TheUses, Stmt *S) {
  if (!isa<MemberExpr, CompoundStmt>(S) || !Marks.context().getLangOpts().CPlusPlus ||
      !Marks.mayCover(Fault::UnionMember))
    return;
  // Only in a block is there room for another declaration.
  if (auto *Block = dyn_cast<CompoundStmt>(S)) {
    for (Stmt *Child : Block->body())
      if (auto *Declarations = dyn_cast<DeclStmt>(Child))
        markInitialised(Marks, Declarations);
    return;
  }
  // A read of a struct is judged by the field that is read, so it waits for that.
  auto *E = cast<MemberExpr>(S);
  auto *Outer = dyn_cast<MemberExpr>(E->getBase()->IgnoreParenImpCasts());
  auto Waits = [&](const MemberExpr *Member) {
    return TheUses.effectOn(Member).Reads && standardLayoutStruct(unionMember(Member));
  };
  if (unionMember(Outer) && Waits(Outer))
    markAccess(Marks, Outer, TheUses.effectOn(Outer), dyn_cast<FieldDecl>(E->getMemberDecl()));
  if (unionMember(E) && !Waits(E))
    markAccess(Marks, E, TheUses.effectOn(E), nullptr);
}

} // namespace obcheck
