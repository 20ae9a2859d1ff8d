#include "source/Policies.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/ASTLambda.h"
#include "clang/AST/Attr.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace obcheck {
namespace {

/// The declaration in whose body a lambda or a block is written.
const Decl *writtenIn(const Decl *Function) {
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  if (Method && isLambdaCallOperator(Method))
    return cast<Decl>(Method->getParent()->getDeclContext());
  return isa<BlockDecl, CapturedDecl>(Function) ? cast<Decl>(Function->getDeclContext()) : nullptr;
}

/// UBSan knows a polymorphic class by the symbol of its `type_info`, and other types as written.
FaultSet matchType(ASTContext &Context, const IgnoreLists &Lists, QualType Type) {
  Type = Type.getUnqualifiedType();
  std::string Written = Type.getAsString(Context.getPrintingPolicy());
  const CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
  if (!Class || !Class->hasDefinition() || !Class->isDynamicClass())
    return Lists.match("type", StringRef(Written));
  std::string Symbol;
  llvm::raw_string_ostream Out(Symbol);
  std::unique_ptr<MangleContext>(Context.createMangleContext())->mangleCXXRTTI(Type, Out);
  return Lists.areUbsans() ? Lists.match("type", StringRef(Symbol))
                           : Lists.match("type", {Symbol, Written});
}

} // namespace

Policies::Policies(ASTContext &Context, Frontend &Rust, Directives &SourceDirectives,
                   const IgnoreLists &Lists)
    : Context(Context), Rust(Rust), SourceDirectives(SourceDirectives), Lists(Lists),
      ListsHaveTypes(Lists.has("type")) {
  if (Lists.has("fun"))
    Symbols.emplace(Context);
}

const Decl *Policies::enter(const Decl *Next) {
  OwnerIsRead = false;
  return std::exchange(Owner, Next);
}

RulesID Policies::rulesAt(SourceLocation Place, QualType Type) {
  if (!std::exchange(OwnerIsRead, true))
    readOwner();
  RulesID Rules = NoRules;
  if (FaultSet Listed = OwnerListed | listedFaults(Type); !isEmpty(Listed))
    Rules = obcheck_frontend_add_exemption(&Rust, Rules, Listed);

  llvm::SmallVector<Directive> Pragmas;
  if (SourceDirectives.hasPragmas())
    SourceDirectives.pragmasAt(Place.isValid() ? Place : Owner->getLocation(), Pragmas);
  const Directive *Pragma = Pragmas.begin();
  const SourceManager &Sources = Context.getSourceManager();
  for (const Layer &Attribute : OwnerAttributes) {
    for (; Pragma != Pragmas.end() &&
           Sources.isBeforeInTranslationUnit(Pragma->begin(), Attribute.Begin);
         ++Pragma)
      Rules = obcheck_frontend_add_policy(&Rust, Rules, Pragma->Policy);
    Rules = isEmpty(Attribute.Exempt)
                ? obcheck_frontend_add_policy(&Rust, Rules, Attribute.Policy)
                : obcheck_frontend_add_exemption(&Rust, Rules, Attribute.Exempt);
  }
  for (; Pragma != Pragmas.end(); ++Pragma)
    Rules = obcheck_frontend_add_policy(&Rust, Rules, Pragma->Policy);
  return Rules;
}

void Policies::readOwner() {
  OwnerListed = Lists.empty() ? FaultSet{} : listedFaults(Owner);
  OwnerAttributes.clear();
  llvm::SmallVector<const Decl *> Nest;
  for (const Decl *D = Owner; D; D = writtenIn(D))
    Nest.push_back(D);
  // As in UBSan, `no_sanitize` does not reach into lambdas.
  for (const Decl *D : llvm::reverse(Nest))
    if (isa<FunctionDecl, ObjCMethodDecl, BlockDecl>(D) && D->getLocation().isValid())
      addAttributes(D, D == Owner);
}

void Policies::addAttributes(const Decl *D, bool WithNoSanitize) {
  const auto *Function = dyn_cast<FunctionDecl>(D);
  const Decl *Pattern = Function ? Function->getTemplateInstantiationPattern() : nullptr;
  llvm::SmallVector<const Decl *> Declarations;
  for (const Decl *Chain : {Pattern, D}) {
    size_t First = Declarations.size();
    for (Chain = Chain ? Chain->getMostRecentDecl() : Chain; Chain;
         Chain = Chain->getPreviousDecl())
      Declarations.insert(Declarations.begin() + First, Chain);
  }
  SourceLocation Begin = (Pattern ? Pattern : D)->getLocation();
  FaultSet Exempt = {};
  for (const Decl *Declaration : Declarations)
    for (const auto *Attribute : Declaration->specific_attrs<NoSanitizeAttr>())
      for (StringRef Name : Attribute->sanitizers())
        Exempt = Exempt | obcheck_sanitizer_faults(Name);
  if (!isEmpty(Exempt) && WithNoSanitize)
    OwnerAttributes.push_back({Begin, {}, Exempt});

  // An instance has the location of one of its pattern's declarations.
  llvm::SmallDenseSet<SourceLocation> Seen;
  for (const Decl *Declaration : Declarations)
    if (SourceDirectives.hasAttributes() && Seen.insert(Declaration->getLocation()).second)
      for (const Directive &Attribute : SourceDirectives.attributesAt(Declaration->getLocation()))
        OwnerAttributes.push_back({Begin, Attribute.Policy});
}

/// As in UBSan, `src:` goes by the file of the function, and `fun:` by its symbol.
FaultSet Policies::listedFaults(const Decl *D) {
  const SourceManager &Sources = Context.getSourceManager();
  FaultSet Faults = Lists.matchMainFile();
  PresumedLoc Place =
      Sources.getPresumedLoc(Sources.getFileLoc(D->getLocation()), Lists.inputIsPreprocessed());
  if (Place.isValid())
    Faults = Faults | Lists.match("src", StringRef(Place.getFilename()));
  if (!Symbols || !isa<FunctionDecl>(D))
    return Faults;
  if (!isa<CXXConstructorDecl, CXXDestructorDecl>(D))
    return Faults | Lists.match("fun", StringRef(Symbols->getName(D)));
  for (const std::string &Symbol : Symbols->getAllManglings(D))
    Faults = Faults | Lists.match("fun", StringRef(Symbol));
  return Faults;
}

FaultSet Policies::listedFaults(QualType Type) {
  if (!ListsHaveTypes)
    return {};
  auto [Entry, IsNew] = ListedTypes.try_emplace(Type);
  if (IsNew)
    Entry->second = matchType(Context, Lists, Type) & obcheck_faults_exempt_by_type();
  return Entry->second;
}

} // namespace obcheck
