#include "source/IgnoreLists.h"
#include "Errors.h"
#include "host/Compilation.h"
#include "clang/Frontend/CompilerInstance.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/SpecialCaseList.h"

using namespace clang;

namespace obcheck {
namespace {

std::vector<StringRef> sanitizerNames() {
  std::vector<StringRef> Names = {
#define SANITIZER(Name, ID) Name,
#define SANITIZER_GROUP(Name, ID, Members) Name,
#include "clang/Basic/Sanitizers.def"
  };
  Text Name;
  for (size_t Index = 0; obcheck_sanitizer_name(Index, &Name); ++Index)
    Names.push_back(Name.view());
  return Names;
}

} // namespace

/// LLVM's class says only whether some entry matches. So each run of entries that has one effect is
/// a list of its own, and the last run that matches decides.
class IgnoreLists::List {
public:
  /// Returns what is wrong, or nothing.
  std::string read(StringRef Path, StringRef Contents, bool TakesAnyName) {
    Contents.consume_front("\xEF\xBB\xBF");
    if (Contents.contains('\0'))
      return (Path + ":1: the ignore list is not UTF-8 text").str();
    llvm::SmallVector<StringRef> Lines;
    while (!Contents.empty()) {
      StringRef Line = Contents.take_front(Contents.find_first_of("\r\n"));
      Lines.push_back(Line.trim());
      Contents = Contents.drop_front(Line.size());
      Contents = Contents.substr(Contents.starts_with("\r\n") ? 2 : 1);
    }
    if (std::string Error; !Patterns(Lines, Error).Parsed)
      return (Path + ": " + Error).str();
    // A first line of this kind chooses the syntax of the patterns.
    Syntax = !Lines.empty() && Lines[0].starts_with("#!") ? Lines[0] : "";
    openSection("[*]");
    for (auto [Index, Line] : llvm::enumerate(Lines)) {
      if (Line.empty() || Line.starts_with("#"))
        continue;
      std::string Error = Line.starts_with("[") ? openSection(Line) : addEntry(Line);
      // LLVM takes any name, so a typo would switch an entry off in silence.
      if (!Error.empty() && !TakesAnyName)
        return (Path + ":" + Twine(Index + 1) + ": " + Error).str();
    }
    closeRun();
    return {};
  }

  bool has(StringRef Prefix) const { return Prefixes.contains(Prefix); }

  void match(StringRef Prefix, ArrayRef<StringRef> Names, FaultSet &Matched) const {
    for (const Run &Each : Runs)
      if (llvm::any_of(Names, [&](StringRef Name) {
            return Each.Entries.Parsed->inSection("all", Prefix, Name,
                                                  Each.Exempts ? "" : Sanitize);
          }))
        Matched = Each.Exempts ? Matched | Each.Faults : Matched - Each.Faults;
  }

private:
  static constexpr StringRef Sanitize = "sanitize";

  struct Patterns {
    Patterns(ArrayRef<StringRef> Lines, std::string &Error)
        : Text(llvm::MemoryBuffer::getMemBufferCopy(llvm::join(Lines, "\n"))),
          Parsed(llvm::SpecialCaseList::create(Text.get(), Error)) {}

    std::unique_ptr<llvm::MemoryBuffer> Text;
    std::unique_ptr<llvm::SpecialCaseList> Parsed;
  };

  struct Run {
    Patterns Entries;
    FaultSet Faults;
    bool Exempts;
  };

  std::string openSection(StringRef Line) {
    closeRun();
    std::string Unused;
    Patterns Section({Syntax, Line, "fun:f"}, Unused);
    std::vector<StringRef> Names = sanitizerNames();
    bool IsKnown = false;
    Open.Faults = {};
    for (StringRef Name : Names)
      if (Section.Parsed->inSection(Name, "fun", "f")) {
        Open.Faults = Open.Faults | obcheck_sanitizer_faults(Name);
        IsKnown = true;
      }
    return IsKnown ? "" : unknownName("section", Line.drop_front().drop_back(), Names);
  }

  std::string addEntry(StringRef Line) {
    auto [Prefix, Rest] = Line.split(':');
    if (StringRef Category = Rest.split('=').second; Category.empty() || Category == Sanitize) {
      if (Open.Exempts != Category.empty())
        closeRun();
      Open.Exempts = Category.empty();
      Open.Lines.push_back(Line);
      Prefixes.insert(Prefix);
    }
    return checkEntry(Line, !isEmpty(Open.Faults));
  }

  void closeRun() {
    if (Open.Lines.empty())
      return;
    std::string Unused;
    Open.Lines.insert(Open.Lines.begin(), Syntax);
    Runs.push_back({Patterns(std::exchange(Open.Lines, {}), Unused), Open.Faults, Open.Exempts});
  }

  static std::string checkEntry(StringRef Line, bool IsOurs) {
    static constexpr StringRef Kinds[] = {"src", "mainfile", "fun", "type", "global"};
    auto [Prefix, Rest] = Line.split(':');
    StringRef Category = Rest.split('=').second;
    if (!llvm::is_contained(Kinds, Prefix))
      return unknownName("kind of entry", Prefix, Kinds);
    // Any tool may have categories of its own, so only a slip of the one that counts is refused.
    if (IsOurs && Category != Sanitize && Category.edit_distance(Sanitize) <= 1)
      return unknownName("category", Category, Sanitize);
    return {};
  }

  std::vector<Run> Runs;
  llvm::StringSet<> Prefixes;
  /// These two serve only while the list is read.
  StringRef Syntax;
  struct {
    std::vector<StringRef> Lines;
    FaultSet Faults = {};
    bool Exempts = true;
  } Open;
};

IgnoreLists::IgnoreLists(CompilerInstance &Compiler, const Frontend &Rust, StringRef MainFile,
                         bool AreUbsans)
    : InputIsPreprocessed(llvm::any_of(Compiler.getFrontendOpts().Inputs,
                                       [](const auto &Input) { return Input.isPreprocessed(); })),
      AreUbsans(AreUbsans) {
  FileManager &Files = Compiler.getFileManager();
  Text Path;
  for (size_t Index = 0; obcheck_frontend_ignore_list(&Rust, Index, &Path); ++Index) {
    auto Contents = Files.getVirtualFileSystem().getBufferForFile(Path.view());
    auto Next = std::make_unique<List>();
    std::string Error = Contents ? Next->read(Path.view(), (*Contents)->getBuffer(), AreUbsans)
                                 : ("cannot read the ignore list '" + Path.view() +
                                    "': " + Contents.getError().message())
                                       .str();
    if (!Error.empty()) {
      reportError(Compiler.getDiagnostics(), {}, Error);
      continue;
    }
    Lists.push_back(std::move(Next));
    if (OptionalFileEntryRef File = Files.getOptionalFileRef(Path.view()))
      host::addDependency(Compiler.getPreprocessor(), *File);
  }
  MainFileFaults = match("mainfile", MainFile);
}

IgnoreLists::~IgnoreLists() = default;

bool IgnoreLists::has(StringRef Prefix) const {
  return llvm::any_of(Lists, [&](const auto &Each) { return Each->has(Prefix); });
}

FaultSet IgnoreLists::match(StringRef Prefix, ArrayRef<StringRef> Names) const {
  FaultSet Matched = {};
  for (const auto &Each : Lists)
    Each->match(Prefix, Names, Matched);
  return Matched;
}

} // namespace obcheck
