// Clang offers no way to stand between Sema and CodeGen, so this takes CodeGen's place in the list
// of consumers.

#include "host/HeldCodeGen.h"
#include "clang/Basic/Stack.h"
#include "clang/Frontend/MultiplexConsumer.h"
#include "llvm/Support/thread.h"
#include <algorithm>
#include <cstring>
#include <dlfcn.h>

using namespace clang;

namespace obcheck::host {
namespace {

constexpr const char *MultiplexerVtable = "_ZTVN5clang17MultiplexConsumerE";
constexpr const char *CodeGenVtable = "_ZTVN5clang15BackendConsumerE";

/// Compares vtables, because Clang may be built without RTTI. In the Itanium ABI an object's
/// vptr points two words into its vtable.
bool hasVtable(const ASTConsumer &Consumer, const char *Symbol) {
  auto *const *Table = static_cast<void *const *>(dlsym(RTLD_DEFAULT, Symbol));
  const void *Actual = nullptr;
  std::memcpy(static_cast<void *>(&Actual), static_cast<const void *>(&Consumer), sizeof Actual);
  return Table && Actual == static_cast<const void *>(Table + 2);
}

// The list has no getter. An explicit instantiation may name a private member.
using Consumers = std::vector<std::unique_ptr<ASTConsumer>>;
Consumers &consumersOf(ASTConsumer &Multiplexer);
template <Consumers MultiplexConsumer::*List> struct OpenMultiplexer {
  friend Consumers &consumersOf(ASTConsumer &Multiplexer) {
    return static_cast<MultiplexConsumer &>(Multiplexer).*List;
  }
};
template struct OpenMultiplexer<&MultiplexConsumer::Consumers>;

} // namespace

HeldCodeGen *HeldCodeGen::install(ASTConsumer &Root) {
  if (!hasVtable(Root, MultiplexerVtable))
    return nullptr;
  for (std::unique_ptr<ASTConsumer> &Consumer : consumersOf(Root)) {
    if (hasVtable(*Consumer, CodeGenVtable)) {
      Consumer = std::make_unique<HeldCodeGen>(std::move(Consumer));
      return static_cast<HeldCodeGen *>(Consumer.get());
    }
    if (HeldCodeGen *Inner = install(*Consumer))
      return Inner;
  }
  return nullptr;
}

template <class Result, class Argument>
void HeldCodeGen::hold(Result (ASTConsumer::*Event)(Argument), Argument Subject) {
  if (Released)
    (*CodeGen.*Event)(Subject);
  else
    Events.emplace_back([this, Event, Subject] { (*CodeGen.*Event)(Subject); });
}

void HeldCodeGen::release() {
  Released = true;
  for (const auto &Event : std::exchange(Events, {}))
    Event();
}

void HeldCodeGen::Initialize(ASTContext &Context) { CodeGen->Initialize(Context); }

void HeldCodeGen::HandleTranslationUnit(ASTContext &Context) {
  constexpr size_t HarmlessNesting = 256, StackPerLevel = 16 << 10, LargestStack = 2U << 30;
  size_t Nesting = Rewrite(Context);
  auto Generate = [&] {
    release();
    CodeGen->HandleTranslationUnit(Context);
  };
  if (Nesting <= HarmlessNesting)
    return Generate();
  size_t Stack = DesiredStackSize + (Nesting * StackPerLevel);
  llvm::thread(std::optional<unsigned>(std::min(Stack, LargestStack)), Generate).join();
}

bool HeldCodeGen::HandleTopLevelDecl(DeclGroupRef Group) {
  if (!Released)
    Declarations.insert(Declarations.end(), Group.begin(), Group.end());
  hold(&ASTConsumer::HandleTopLevelDecl, Group);
  return true;
}

#define HOLD(Event, Argument)                                                                      \
  void HeldCodeGen::Event(Argument Subject) { hold(&ASTConsumer::Event, Subject); }
HOLD(HandleInterestingDecl, DeclGroupRef)
HOLD(HandleTopLevelDeclInObjCContainer, DeclGroupRef)
HOLD(HandleInlineFunctionDefinition, FunctionDecl *)
HOLD(HandleCXXImplicitFunctionInstantiation, FunctionDecl *)
HOLD(HandleCXXStaticMemberVarInstantiation, VarDecl *)
HOLD(HandleTagDeclDefinition, TagDecl *)
HOLD(HandleTagDeclRequiredDefinition, const TagDecl *)
HOLD(HandleImplicitImportDecl, ImportDecl *)
HOLD(CompleteTentativeDefinition, VarDecl *)
HOLD(CompleteExternalDeclaration, DeclaratorDecl *)
HOLD(AssignInheritanceModel, CXXRecordDecl *)
HOLD(HandleVTable, CXXRecordDecl *)
#undef HOLD

} // namespace obcheck::host
