#include "source/Directives.h"
#include "host/Declarations.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclGroup.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace obcheck {
namespace {

/// The text of the comment, for each kind.
constexpr llvm::StringLiteral Comments[] = {"obcheck.pragma", "obcheck.attribute",
                                            "obcheck.behaviours", "obcheck.no-sanitize"};

} // namespace

SourceLocation Directive::begin() const { return Record->getRange().getBegin(); }
SourceLocation Directive::end() const { return Record->getRange().getEnd(); }

Attr *Directive::declare(ASTContext &Context, ASTConsumer &Consumers, Kind What, SourceRange Range,
                         StringRef Policy) {
  TranslationUnitDecl *Unit = Context.getTranslationUnitDecl();
  auto *Comment =
      PragmaCommentDecl::Create(Context, Unit, Range.getBegin(), PCK_User, Comments[What]);
  host::keepInModuleInterface(Comment);
  Attr *Record = AnnotateAttr::CreateImplicit(Context, Policy, nullptr, 0, Range);
  Comment->addAttr(Record);
  Unit->addDecl(Comment);
  Consumers.HandleTopLevelDecl(DeclGroupRef(Comment));
  return Record;
}

std::optional<Directive> Directive::from(const Decl *D) {
  const auto *Comment = dyn_cast<PragmaCommentDecl>(D);
  const auto *Record = Comment ? Comment->getAttr<AnnotateAttr>() : nullptr;
  const auto *Text = Record ? llvm::find(Comments, Comment->getArg()) : std::end(Comments);
  if (Text == std::end(Comments))
    return std::nullopt;
  return Directive{static_cast<Kind>(Text - Comments), Record, Record->getAnnotation()};
}

void Directives::add(const Directive &Found) {
  if (Found.What == Directive::Attribute)
    Attributes[Found.end()].push_back(Found);
  else if (Found.What == Directive::Pragma)
    Pragmas[Sources.getFileID(Sources.getExpansionLoc(Found.begin()))].All.push_back(Found);
}

ArrayRef<Directive> Directives::attributesAt(SourceLocation Declaration) const {
  auto Found = Attributes.find(Declaration);
  return Found == Attributes.end() ? ArrayRef<Directive>() : Found->second;
}

/// The first Count pragmas begin before the place. Returns how many there are up to the last one
/// whose scope is still open there.
size_t Directives::innermost(const FilePragmas &File, size_t Count, SourceLocation Place) const {
  while (Count && !Sources.isBeforeInTranslationUnit(Place, File.All[Count - 1].end()))
    Count = File.Outer[Count - 1];
  return Count;
}

void Directives::pragmasAt(SourceLocation Place, SmallVectorImpl<Directive> &Found) {
  size_t First = Found.size();
  while (Place.isValid()) {
    FileID ID = Sources.getFileID(Sources.getExpansionLoc(Place));
    if (auto Entry = Pragmas.find(ID); Entry != Pragmas.end()) {
      FilePragmas &File = Entry->second;
      auto BeginsBefore = [&](SourceLocation Other) {
        return [this, Other](const Directive &Pragma) {
          return Sources.isBeforeInTranslationUnit(Pragma.begin(), Other);
        };
      };
      if (File.Outer.empty()) {
        llvm::sort(File.All, [&](const Directive &A, const Directive &B) {
          return BeginsBefore(B.begin())(A);
        });
        for (const Directive &Pragma : File.All)
          File.Outer.push_back(innermost(File, File.Outer.size(), Pragma.begin()));
      }
      size_t Count = llvm::partition_point(File.All, BeginsBefore(Place)) - File.All.begin();
      for (; (Count = innermost(File, Count, Place)); Count = File.Outer[Count - 1])
        Found.push_back(File.All[Count - 1]);
    }
    // A module seems to be included where it is imported, but was written elsewhere.
    SourceLocation Includer = Sources.getIncludeLoc(ID);
    if (Includer.isValid() &&
        Sources.getModuleImportLoc(Includer).second != Sources.getModuleImportLoc(Place).second)
      break;
    Place = Includer;
  }
  std::reverse(Found.begin() + First, Found.end());
}

} // namespace obcheck
