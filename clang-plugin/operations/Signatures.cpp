// Types that are compatible in C, or that one header declares to both C and C++, get one spelling.
// Objects store its hash, so a change here needs a new tag in pass/src/signature.rs.

#include "operations/Signatures.h"
#include "markers/Tree.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"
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

/// Such a function is rightly called with the type of the one that it overrides.
bool isCovariant(const CXXMethodDecl *Method, const ASTContext &Context) {
  return !Method->getReturnType()->getPointeeType().isNull() &&
         llvm::any_of(Method->overridden_methods(), [&](const CXXMethodDecl *Overridden) {
           return !Context.hasSameType(Method->getReturnType(), Overridden->getReturnType()) ||
                  isCovariant(Overridden, Context);
         });
}

/// An old-style definition has the type of a prototype with the promoted parameters. Clang gives it
/// that type itself, unless there are none.
QualType typeOfDefinition(const FunctionDecl *Function, const ASTContext &Context) {
  return Function->getType()->isFunctionNoProtoType()
             ? Context.getFunctionType(Function->getReturnType(), {}, {})
             : Function->getType();
}

/// A function that CodeGen first meets through its alias never gets the attribute that is the usual
/// marker. So this one is a statement.
void markInBody(Markers &Marks, FunctionDecl *Function, const OnFunction &What) {
  ASTContext &Context = Marks.context();
  SourceLocation Place = Function->getLocation();
  MarkID Mark = Marks.describe(What, Place, Context.VoidTy);
  if (Mark == NoMark)
    return;
  Expr *Zero = IntegerLiteral::Create(Context, llvm::APInt(Context.getIntWidth(Context.IntTy), 0),
                                      Context.IntTy, Place);
  Stmt *Body = Function->getBody();
  Function->setBody(CompoundStmt::Create(Context, {Marks.wrap(Zero, Mark, Folding::Pure), Body}, {},
                                         Body->getBeginLoc(), Body->getEndLoc()));
}

} // namespace

void Signatures::mark(Stmt *S) {
  auto *Call = dyn_cast<CallExpr>(S);
  if (!Call || Call->getDirectCallee() || !Marks.mayCover(Fault::FunctionType))
    return;
  if (auto *Member = dyn_cast<BinaryOperator>(Call->getCallee()->IgnoreParens());
      Member && isa<CXXMemberCallExpr>(Call))
    return markMemberCall(Member);
  if (!Call->getCallee()->getType()->isFunctionPointerType())
    return;
  QualType Type = Call->getCallee()->getType()->getPointeeType();
  bool HasPrototype = Type->isFunctionProtoType();
  auto TypeOf = [](const Expr *Argument) { return Argument->getType(); };
  std::string Expected =
      HasPrototype ? spelling(Type).str()
                   : looseSpelling(Type->castAs<FunctionType>()->getReturnType(),
                                   llvm::to_vector(llvm::map_range(Call->arguments(), TypeOf)));
  OnPointer What = OnPointer::CallAs(Marks.intern(Expected), HasPrototype);
  SourceLocation Place = Marks.tokenAfter(Call->getCallee());
  if (Expected.empty())
    Marks.leaveUnchecked(What, Skip::NoSignature, Place);
  else
    Marks.markPointer(operand(Call, 0), What, Place);
}

/// Only CodeGen knows the function's address, so the marker is on the object that leads to the
/// call.
void Signatures::markMemberCall(BinaryOperator *Callee) {
  QualType Type = Callee->getRHS()->getType();
  StringRef Expected = spelling(Type->getPointeeType());
  OnPointer What = OnPointer::CallMemberAs(Marks.intern(Expected));
  SourceLocation Place = Callee->getOperatorLoc();
  if (Expected.empty())
    Marks.leaveUnchecked(What, Skip::NoSignature, Place);
  else if (Callee->getOpcode() == BO_PtrMemI)
    Marks.markPointer(operand(Callee, 0), What, Place, Type);
  else
    Marks.markAddress(operand(Callee, 0), What, Place, Type);
}

void Signatures::markFunction(FunctionDecl *Function) {
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  if (!Marks.mayCover(Fault::FunctionType) ||
      isa<CXXConstructorDecl, CXXDestructorDecl>(Function) ||
      (Method && isCovariant(Method, Context)))
    return;
  QualType Type = typeOfDefinition(Function, Context);
  StringRef Own = spelling(Type);
  if (!std::exchange(HasFoundAliases, true))
    findAliases(Context.getTranslationUnitDecl());
  bool HasAlias = !Aliases.empty() && Aliases.contains(symbolOf(Function));
  if (Own.empty() || (HasAlias && hasAliasOfOtherType(symbolOf(Function), Own)))
    return;
  bool IsMember = Method && Method->isImplicitObjectMemberFunction();
  const auto *Prototype = Type->castAs<FunctionProtoType>();
  std::optional<NameId> WithoutPrototype;
  // The usual conventions let a call without a prototype reach a variadic function.
  if (!IsMember && !Prototype->isVariadic())
    if (std::string Loose = looseSpelling(Prototype->getReturnType(), Prototype->getParamTypes());
        !Loose.empty())
      WithoutPrototype = Marks.intern(Loose);
  FunctionSignature Signature{Marks.intern(Own), maybe(WithoutPrototype), Marks.typeName(Type),
                              IsMember};
  if (HasAlias && isa_and_present<CompoundStmt>(Function->getBody()))
    markInBody(Marks, Function, OnFunction::Signature(Signature));
  else
    Marks.markFunction(OnFunction::Signature(Signature), Function->getLocation());
}

void Signatures::findAliases(const DeclContext *Scope) {
  for (const Decl *D : Scope->decls()) {
    if (isa<NamespaceDecl, LinkageSpecDecl, ExportDecl>(D))
      findAliases(cast<DeclContext>(D));
    else if (const auto *Alias = D->getAttr<AliasAttr>())
      Aliases[Alias->getAliasee()].push_back(D);
  }
}

bool Signatures::hasAliasOfOtherType(StringRef Symbol, StringRef Spelling, unsigned Depth) {
  // A circle of aliases is an error, but one that CodeGen has yet to find.
  constexpr unsigned LongestChain = 8;
  return llvm::any_of(Aliases.lookup(Symbol), [&](const Decl *D) {
    const auto *Alias = dyn_cast<FunctionDecl>(D);
    return !Alias || Alias->isTemplated() || Depth == LongestChain ||
           spelling(Alias->getType()) != Spelling ||
           hasAliasOfOtherType(symbolOf(Alias), Spelling, Depth + 1);
  });
}

std::string Signatures::symbolOf(const FunctionDecl *Function) {
  if (const auto *Label = Function->getAttr<AsmLabelAttr>())
    return Label->getLabel().str();
  if (!Mangler->shouldMangleDeclName(Function))
    return Function->getNameAsString();
  std::string Symbol;
  llvm::raw_string_ostream Out(Symbol);
  Mangler->mangleName(Function, Out);
  return Symbol;
}

/// C lets such a call pass an integer of the other sign, or a `char *` for a `void *`. One hash
/// cannot say that much, so all integers of one size are spelt alike, and so are all pointers.
std::string Signatures::looseSpelling(QualType Result, ArrayRef<QualType> Parameters) {
  std::string Spelling;
  llvm::raw_string_ostream Out(Spelling);
  auto Spell = [&](QualType Type) {
    Type = Type.getAtomicUnqualifiedType();
    if (Type->hasPointerRepresentation())
      Out << 'P';
    else if (Type->isIntegralOrEnumerationType())
      Out << 'I' << Context.getTypeSize(Type) << '_';
    else
      return spell(Type, Out);
    return true;
  };
  return Spell(Result) && llvm::all_of(Parameters, Spell) ? Spelling : "";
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
