#include "source/IgnoreLists.h"
#include "Errors.h"
#include "host/Compilation.h"
#include "clang/Frontend/CompilerInstance.h"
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

class IgnoreLists::List : llvm::SpecialCaseList {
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
    Buffer = llvm::MemoryBuffer::getMemBufferCopy(llvm::join(Lines, "\n"));
    if (std::string Error; !createInternal(Buffer.get(), Error))
      return (Path + ": " + Error).str();

    std::vector<StringRef> Names = sanitizerNames();
    for (const Section &Part : sections()) {
      FaultSet &Faults = SectionFaults.emplace_back();
      for (StringRef Name : Names)
        if (Part.matchName(Name))
          Faults = Faults | obcheck_sanitizer_faults(Name);
    }
    if (TakesAnyName)
      return {};
    // LLVM takes any name, so a typo would switch an entry off in silence.
    size_t Current = 0;
    for (auto [Index, Line] : llvm::enumerate(Lines)) {
      if (Line.empty() || Line.starts_with("#"))
        continue;
      std::string Error = Line.starts_with("[")
                              ? checkSection(sections()[++Current], Names)
                              : checkEntry(Line, !isEmpty(SectionFaults[Current]));
      if (!Error.empty())
        return (Path + ":" + Twine(Index + 1) + ": " + Error).str();
    }
    return {};
  }

  bool has(StringRef Prefix) const {
    return llvm::any_of(sections(), [&](const Section &Part) { return Part.hasPrefix(Prefix); });
  }

  void match(StringRef Prefix, ArrayRef<StringRef> Names, FaultSet &Matched) const {
    for (auto [Index, Faults] : llvm::enumerate(SectionFaults)) {
      const Section &Part = sections()[Index];
      unsigned Ignored = 0, Checked = 0;
      for (StringRef Name : Names) {
        Ignored = std::max(Ignored, Part.getLastMatch(Prefix, Name, ""));
        Checked = std::max(Checked, Part.getLastMatch(Prefix, Name, "sanitize"));
      }
      if (Ignored != Checked)
        Matched = Ignored > Checked ? Matched | Faults : Matched - Faults;
    }
  }

private:
  static std::string checkSection(const Section &Part, ArrayRef<StringRef> Names) {
    if (llvm::any_of(Names, [&](StringRef Name) { return Part.matchName(Name); }))
      return {};
    return unknownName("section", Part.name(), Names);
  }

  static std::string checkEntry(StringRef Line, bool IsOurs) {
    static constexpr StringRef Prefixes[] = {"src", "mainfile", "fun", "type", "global"};
    static constexpr StringRef Sanitize = "sanitize";
    auto [Prefix, Rest] = Line.split(':');
    StringRef Category = Rest.split('=').second;
    if (!llvm::is_contained(Prefixes, Prefix))
      return unknownName("kind of entry", Prefix, Prefixes);
    // Any tool may have categories of its own, so only a slip of the one that counts is refused.
    if (IsOurs && Category != Sanitize && Category.edit_distance(Sanitize) <= 1)
      return unknownName("category", Category, Sanitize);
    return {};
  }

  std::unique_ptr<llvm::MemoryBuffer> Buffer;
  std::vector<FaultSet> SectionFaults;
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
