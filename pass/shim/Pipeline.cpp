// Puts the stages of pass/src/pipeline.rs into LLVM's pipelines.

#include "Shim.h"
#include "Versions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Passes/PassBuilder.h"

using namespace llvm;

namespace obcheck::shim {

namespace {

constexpr StringLiteral AfterVersioning =
    "mem2reg,early-cse<memssa>,instcombine<no-verify-fixpoint>,simplifycfg,loop-mssa(licm),"
    "loop(loop-idiom,indvars,loop-deletion,loop-unroll-full),gvn,adce,"
    "simplifycfg<hoist-common-insts;sink-common-insts>,instcombine<no-verify-fixpoint>";

using SharedSession = std::shared_ptr<Session>;

template <class Derived> struct RequiredPass : PassInfoMixin<Derived> {
  static bool isRequired() { return true; }

private:
  RequiredPass() = default;
  friend Derived;
};

FunctionAnalysisManager &functionAnalyses(Module &M, ModuleAnalysisManager &Analyses) {
  return Analyses.getResult<FunctionAnalysisManagerModuleProxy>(M).getManager();
}

void runOnEach(Session &State, Stage Which, Position Where, Module &M,
               ModuleAnalysisManager &Analyses) {
  for (Function &F : M)
    if (!F.isDeclaration())
      obcheck_session_run(&State, Which, Where, {&F, &functionAnalyses(M, Analyses)});
}

struct InsertChecks : RequiredPass<InsertChecks> {
  SharedSession State;
  std::shared_ptr<std::string> Parameter;

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &Analyses) const {
    obcheck_session_begin(State.get(), &M, {Parameter->data(), Parameter->size()});
    runOnEach(*State, Stage::Insert, {}, M, Analyses);
    return PreservedAnalyses::none();
  }
};

/// Takes the sites of pending assertions out of the module, or puts them there.
struct MoveSites : RequiredPass<MoveSites> {
  SharedSession State;
  void (*Move)(Session *, Module *);

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &) const {
    Move(State.get(), &M);
    return PreservedAnalyses::none();
  }
};

/// A stage that leaves the control flow as it is.
struct InstructionStage : PassInfoMixin<InstructionStage> {
  SharedSession State;
  Stage Which;

  PreservedAnalyses run(Function &F, FunctionAnalysisManager &Analyses) const {
    if (!obcheck_session_run(State.get(), Which, {}, {&F, &Analyses}))
      return PreservedAnalyses::all();
    return PreservedAnalyses::allInSet<CFGAnalyses>();
  }
};

/// A stage that may change the control flow.
struct BlockStage : PassInfoMixin<BlockStage> {
  SharedSession State;
  Stage Which;

  PreservedAnalyses run(Function &F, FunctionAnalysisManager &Analyses) const {
    bool Changed = obcheck_session_run(State.get(), Which, {}, {&F, &Analyses});
    return Changed ? PreservedAnalyses::none() : PreservedAnalyses::all();
  }
};

/// Runs LLVM's passes again where a stage has made a copy of a loop, which they have not seen.
struct CopyLoops : PassInfoMixin<CopyLoops> {
  SharedSession State;
  Stage Which;
  FunctionPassManager CleanUp;

  PreservedAnalyses run(Function &F, FunctionAnalysisManager &Analyses) {
    if (!obcheck_session_run(State.get(), Which, {}, {&F, &Analyses}))
      return PreservedAnalyses::all();
    Analyses.invalidate(F, PreservedAnalyses::none());
    CleanUp.run(F, Analyses);
    return PreservedAnalyses::none();
  }
};

struct LowerChecks : RequiredPass<LowerChecks> {
  SharedSession State;
  Position Where;

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &Analyses) const {
    obcheck_session_resume(State.get(), &M);
    // Clang adds this flag to a module that is meant for link-time optimisation.
    bool IsForLinker = !PipelinesKnowTheirPhase && M.getModuleFlag("EnableSplitLTOUnit");
    runOnEach(*State, Stage::Lower, {Where.IsOptimised, Where.IsFinal && !IsForLinker}, M,
              Analyses);
    obcheck_session_end(State.get(), &M);
    return PreservedAnalyses::none();
  }
};

struct RequestRecovery : RequiredPass<RequestRecovery> {
  static PreservedAnalyses run(Module &M, ModuleAnalysisManager &) {
    obcheck_request_recovery(&M);
    return PreservedAnalyses::all();
  }
};

/// A function that dense.rs has tagged has a call after every other instruction. These passes find
/// next to nothing there, and InstCombine finds little after its first run, but each walks it all.
void spareDenseFunctions(PassInstrumentationCallbacks &Callbacks) {
  static constexpr StringLiteral Idle[] = {
      "AggressiveInstCombinePass", "BDCEPass", "InferAlignmentPass", "MemCpyOptPass",
      "ReassociatePass",           "SCCPPass", "SLPVectorizerPass",  "VectorCombinePass"};
  constexpr unsigned InstCombineEvery = 4;
  Callbacks.registerShouldRunOptionalPassCallback(
      [Offers = StringMap<unsigned>()](StringRef Pass, Any Subject) mutable {
        const auto *const *F = any_cast<const Function *>(&Subject);
        if (!F || !(*F)->hasFnAttribute("obcheck-dense"))
          return true;
        return Pass == "InstCombinePass" ? Offers[(*F)->getName()]++ % InstCombineEvery == 0
                                         : !is_contained(Idle, Pass);
      });
}

/// A guard that has left its loop lets LLVM hoist the load behind it, whose own guards can then
/// follow.
FunctionPassManager afterAddingExits(PassBuilder &Builder, const SharedSession &State) {
  constexpr unsigned Rounds = 3;
  FunctionPassManager Passes;
  for (unsigned Round = 0; Round < Rounds; ++Round) {
    cantFail(Builder.parsePassPipeline(Passes, "early-cse<memssa>,loop-mssa(licm)"));
    Passes.addPass(BlockStage{{}, State, Stage::HoistGuards});
  }
  Passes.addPass(InstructionStage{{}, State, Stage::CloseEntries});
  cantFail(Builder.parsePassPipeline(Passes, "correlated-propagation,simplifycfg"));
  return Passes;
}

void extendDefaultPipelines(PassBuilder &Builder, const SharedSession &State) {
  Builder.registerPipelineStartEPCallback(
      [State, &Builder](ModulePassManager &Passes, OptimizationLevel) {
        Passes.addPass(InsertChecks{{}, State, std::make_shared<std::string>()});
        // By now Clang has registered its sanitizers, so this comes after them.
        Builder.registerOptimizerLastEPCallback(
            [](ModulePassManager &Last, auto...) { Last.addPass(RequestRecovery{{}}); });
      });
  // No pass joins blocks between here and the first InstCombine.
  Builder.registerPipelineEarlySimplificationEPCallback(
      [State](ModulePassManager &Passes, OptimizationLevel Level, auto...) {
        if (Level != OptimizationLevel::O0)
          Passes.addPass(createModuleToFunctionPassAdaptor(BlockStage{{}, State, Stage::Prepare}));
      });
  Builder.registerPeepholeEPCallback([State](FunctionPassManager &Passes, OptimizationLevel) {
    Passes.addPass(InstructionStage{{}, State, Stage::Prove});
  });
  // This is the first point after every kind of profile is attached. A function comes here before
  // it is inlined anywhere, so its counts are still those that the profile's summary describes.
  Builder.registerCGSCCOptimizerLateEPCallback([State](CGSCCPassManager &Passes,
                                                       OptimizationLevel) {
    Passes.addPass(createCGSCCToFunctionPassAdaptor(InstructionStage{{}, State, Stage::SkipHot}));
  });
  // Straight after inlining, so that a check on the address of a local does not keep it in memory.
  Builder.registerCGSCCOptimizerLateEPCallback([State](CGSCCPassManager &Passes,
                                                       OptimizationLevel) {
    Passes.addPass(
        createCGSCCToFunctionPassAdaptor(InstructionStage{{}, State, Stage::ProveAfterInlining}));
  });
  Builder.registerScalarOptimizerLateEPCallback(
      [State](FunctionPassManager &Passes, OptimizationLevel) {
        Passes.addPass(InstructionStage{{}, State, Stage::ProveThoroughly});
      });
  // After all inlining, and early enough for ThinLTO, which vectorises only when it links.
  Builder.registerOptimizerEarlyEPCallback(
      [State, &Builder](ModulePassManager &Passes, OptimizationLevel Level, auto...) {
        if (Level != OptimizationLevel::O0)
          Passes.addPass(
              createModuleToFunctionPassAdaptor(InstructionStage{{}, State, Stage::StopWaiting}));
        if (Level.getSpeedupLevel() < 2 || Level.isOptimizingForSize())
          return;
        FunctionPassManager CleanUp;
        cantFail(Builder.parsePassPipeline(CleanUp, AfterVersioning));
        FunctionPassManager Copies;
        Copies.addPass(CopyLoops{{}, State, Stage::VersionLoops, std::move(CleanUp)});
        Copies.addPass(CopyLoops{{}, State, Stage::AddExits, afterAddingExits(Builder, State)});
        Passes.addPass(createModuleToFunctionPassAdaptor(std::move(Copies)));
      });
  Builder.registerVectorizerStartEPCallback(
      [State](FunctionPassManager &Passes, OptimizationLevel) {
        Passes.addPass(InstructionStage{{}, State, Stage::ExcuseLoops});
      });
  Builder.registerOptimizerLastEPCallback(
      [State](ModulePassManager &Passes, OptimizationLevel Level, auto... Phase) {
        bool Optimises = Level != OptimizationLevel::O0;
        if (Optimises)
          Passes.addPass(
              createModuleToFunctionPassAdaptor(InstructionStage{{}, State, Stage::ProveLast}));
        Passes.addPass(
            LowerChecks{{}, State, {Optimises, ((Phase == ThinOrFullLTOPhase::None) && ...)}});
      });
}

/// Parses the names that `opt -passes=` takes:
///
///   obcheck<POLICY>                 inserts, proves and lowers
///   obcheck-insert<POLICY>          turns each guarded operation into an assertion
///   obcheck-prove                   removes the assertions that cannot fail
///   obcheck-loops                   gives loops copies without assertions
///   obcheck-lower<optimised;final>  turns assertions into branches; the words set its Position
///
/// Each part in angle brackets is optional. A stage that leaves assertions also leaves their sites
/// in the module, where a later stage or a default pipeline finds them.
class PassNames {
public:
  explicit PassNames(SharedSession State) : State(std::move(State)) {}

  bool operator()(StringRef Text, ModulePassManager &Passes,
                  ArrayRef<PassBuilder::PipelineElement>) {
    StringRef Name = Text.take_until([](char Letter) { return Letter == '<'; });
    StringRef Bracketed = Text.drop_front(Name.size());
    if (Name == "obcheck") {
      addInsertion(Passes, Bracketed);
      addToEachFunction(Passes, InstructionStage{{}, State, Stage::ProveThoroughly});
      Passes.addPass(LowerChecks{{}, State, {}});
    } else if (Name == "obcheck-insert") {
      addInsertion(Passes, Bracketed);
      Passes.addPass(MoveSites{{}, State, obcheck_session_suspend});
    } else if (Text == "obcheck-prove") {
      addOnStoredSites(Passes, InstructionStage{{}, State, Stage::ProveThoroughly});
    } else if (Text == "obcheck-loops") {
      addOnStoredSites(Passes, InstructionStage{{}, State, Stage::StopWaiting},
                       CopyLoops{{}, State, Stage::VersionLoops, FunctionPassManager()});
    } else if (Name == "obcheck-lower") {
      std::optional<Position> Where = parsePosition(Bracketed);
      if (!Where)
        return false;
      Passes.addPass(LowerChecks{{}, State, *Where});
    } else {
      return continueParameter(Text);
    }
    return true;
  }

private:
  void addInsertion(ModulePassManager &Passes, StringRef Bracketed) {
    Parameter = std::make_shared<std::string>(Bracketed);
    Passes.addPass(InsertChecks{{}, State, Parameter});
  }

  template <class Pass> static void addToEachFunction(ModulePassManager &Passes, Pass Each) {
    Passes.addPass(createModuleToFunctionPassAdaptor(std::move(Each)));
  }

  template <class... Pass> void addOnStoredSites(ModulePassManager &Passes, Pass... Each) {
    Passes.addPass(MoveSites{{}, State, obcheck_session_resume});
    (addToEachFunction(Passes, std::move(Each)), ...);
    Passes.addPass(MoveSites{{}, State, obcheck_session_suspend});
  }

  static std::optional<Position> parsePosition(StringRef Bracketed) {
    Position Where{};
    if (Bracketed.empty())
      return Where;
    if (!Bracketed.consume_front("<") || !Bracketed.consume_back(">"))
      return std::nullopt;
    for (StringRef Word : split(Bracketed, ';')) {
      if (Word == "optimised")
        Where.IsOptimised = true;
      else if (Word == "final")
        Where.IsFinal = true;
      else
        return std::nullopt;
    }
    return Where;
  }

  /// LLVM splits a pipeline at every comma, even at those of a policy between angle brackets.
  bool continueParameter(StringRef Text) {
    if (!Parameter || Parameter->empty() || Parameter->back() == '>')
      return false;
    Parameter->append(",").append(Text);
    return true;
  }

  SharedSession State;
  std::shared_ptr<std::string> Parameter;
};

} // namespace

extern "C" void obcheck_register_passes(PassBuilder *Builder) {
  SharedSession State(obcheck_session_new(), obcheck_session_free);
  extendDefaultPipelines(*Builder, State);
  if (PassInstrumentationCallbacks *Callbacks = Builder->getPassInstrumentationCallbacks())
    spareDenseFunctions(*Callbacks);
  Builder->registerPipelineParsingCallback(PassNames(State));
}

} // namespace obcheck::shim
