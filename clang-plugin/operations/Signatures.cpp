// Types that are compatible in C, or that one header declares to both C and C++, get one spelling.
// Objects store its hash, so a change here needs a new tag in pass/src/signature.rs.

#include "operations/Signatures.h"
#include "markers/Tree.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclTemplate.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace obcheck {
namespace {

/// In C the wide character types are typedefs.
QualType withoutCharacterTypes(QualType Type, const ASTContext &Context) {
  if (!Type->isAnyCharacterType() || Type->isCharType())
    return Type;
  return Context.getIntTypeForBitwidth(Context.getTypeSize(Type), Type->isSignedIntegerType());
}

} // namespace

void Signatures::mark(Stmt *S) {
  auto *Call = dyn_cast<CallExpr>(S);
  if (!Call || Call->getDirectCallee() || !Call->getCallee()->getType()->isFunctionPointerType() ||
      !Marks.mayCover(Fault::FunctionType))
    return;
  StringRef Expected = spelling(Call->getCallee()->getType()->getPointeeType());
  OnPointer What = OnPointer::CallAs(Marks.intern(Expected));
  SourceLocation Place = Marks.tokenAfter(Call->getCallee());
  if (Expected.empty())
    Marks.leaveUnchecked(What, Skip::NoSignature, Place);
  else
    Marks.markPointer(operand(Call, 0), What, Place);
}

void Signatures::markFunction(FunctionDecl *Function) {
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  bool IsOldStyle = !Context.getLangOpts().CPlusPlus && !Function->hasWrittenPrototype();
  if ((Method && Method->isImplicitObjectMemberFunction()) || IsOldStyle ||
      !Marks.mayCover(Fault::FunctionType))
    return;
  if (StringRef Own = spelling(Function->getType()); !Own.empty())
    Marks.markFunction(OnFunction::Signature(Marks.intern(Own)), Function->getLocation());
}

StringRef Signatures::spelling(QualType Function) {
  auto [Entry, IsNew] = Spellings.try_emplace(Function.getCanonicalType().getTypePtr());
  llvm::raw_string_ostream Out(Entry->second);
  if (IsNew && !spell(Function, Out))
    Entry->second.clear();
  return Entry->second;
}

bool Signatures::spell(QualType Type, raw_ostream &Out) {
  Type = Type.getCanonicalType();
  // An array of unknown length is compatible with any other.
  if (const ArrayType *Array = Context.getAsArrayType(Type))
    return spell(Array->getElementType(), Out << 'A');
  Out << (Type.isConstQualified() ? "K" : "") << (Type.isVolatileQualified() ? "V" : "");
  if (Type->isPointerType() || Type->isReferenceType()) {
    Out << (Type->isRValueReferenceType() ? "O" : "") << (Type->isPointerType() ? 'P' : 'R');
    return spell(Type->getPointeeType(), Out);
  }
  if (const auto *Function = Type->getAs<FunctionProtoType>())
    return spellFunction(Function, Out);
  if (const TagDecl *Tag = Type->getAsTagDecl())
    return spellTag(Tag, Out);
  if (const auto *Atomic = Type->getAs<AtomicType>())
    return spell(Atomic->getValueType(), Out);
  if (Type->isMemberPointerType())
    return spell(Type->getPointeeType(), Out << 'M');
  if (!Type->isBuiltinType() && !Type->isAnyComplexType() && !Type->isBitIntType() &&
      !Type->isVectorType())
    return false;
  Mangler->mangleCanonicalTypeName(withoutCharacterTypes(Type, Context).getUnqualifiedType(), Out);
  return true;
}

bool Signatures::spellFunction(const FunctionProtoType *Function, raw_ostream &Out) {
  auto Spell = [&](QualType Part) { return spell(Part.getUnqualifiedType(), Out); };
  Out << 'F';
  bool IsSpelt = Spell(Function->getReturnType()) && llvm::all_of(Function->param_types(), Spell);
  Out << (Function->isVariadic() ? "zE" : "E");
  return IsSpelt;
}

bool Signatures::spellTag(const TagDecl *Tag, raw_ostream &Out) {
  // In C an enum is compatible with its underlying type, and a transparent union with its members.
  if (const auto *Enum = dyn_cast<EnumDecl>(Tag); Enum && !Enum->isScoped())
    return !Enum->getIntegerType().isNull() && spell(Enum->getIntegerType(), Out);
  if (Tag->hasAttr<TransparentUnionAttr>())
    return false;
  // The scope is left out, since C has none.
  Out << Tag->getName().size() << Tag->getName();
  const auto *Instance = dyn_cast<ClassTemplateSpecializationDecl>(Tag);
  // The arguments of arguments could make the spelling grow exponentially.
  if (!Instance || IsInArguments)
    return true;
  llvm::SaveAndRestore Inside(IsInArguments, true);
  for (const TemplateArgument &Argument : Instance->getTemplateArgs().asArray())
    if (Argument.getKind() == TemplateArgument::Type && !spell(Argument.getAsType(), Out << 'I'))
      return false;
  return true;
}

} // namespace obcheck
