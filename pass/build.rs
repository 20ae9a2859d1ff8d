//! Compiles the C++ parts: the shim and the Clang plugin into the library, and the support
//! code into the bitcode that it embeds.

use std::path::{Path, PathBuf};
use std::process::{Command, exit};
use std::time::SystemTime;
use std::{env, fs, thread};

const LLVM_MAJOR: &str = "22";
const INSTALL: &str = "sudo apt-get install clang-22 llvm-22-dev libclang-22-dev";
const SOURCE_FOLDERS: [&str; 2] = ["shim", "../clang-plugin"];

struct Llvm {
    include: PathBuf,
    bin: PathBuf,
}

fn main() {
    let llvm = find_llvm().unwrap_or_else(|problem| {
        println!("cargo::error={problem}. Install LLVM {LLVM_MAJOR} with: {INSTALL}");
        exit(0)
    });
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    compile_support(&llvm, &out);
    // Clippy links nothing, and the C++ takes minutes.
    println!("cargo::rerun-if-env-changed=CLIPPY_ARGS");
    if env::var_os("CLIPPY_ARGS").is_some() {
        return;
    }
    let mut objects = Vec::new();
    for folder in SOURCE_FOLDERS {
        println!("cargo::rerun-if-changed={folder}");
        objects.extend(compile_folder(&llvm, Path::new(folder), &out));
    }
    // Nothing refers to the constructor that registers the Clang plugin.
    cc::Build::new()
        .cpp(true)
        .objects(objects)
        .link_lib_modifier("+whole-archive")
        .compile("obcheck_cxx");
}

fn find_llvm() -> Result<Llvm, String> {
    println!("cargo::rerun-if-env-changed=LLVM_CONFIG");
    let config = env::var("LLVM_CONFIG").unwrap_or_else(|_| format!("llvm-config-{LLVM_MAJOR}"));
    let ask = |flag: &str| match Command::new(&config).arg(flag).output() {
        Ok(output) => Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned()),
        Err(error) => Err(format!("cannot run {config}: {error}")),
    };
    let version = ask("--version")?;
    if version.split('.').next() != Some(LLVM_MAJOR) {
        return Err(format!("{config} belongs to LLVM '{version}'"));
    }
    let llvm = Llvm { include: ask("--includedir")?.into(), bin: ask("--bindir")?.into() };
    let needed = [
        llvm.include.join("llvm/Plugins/PassPlugin.h"),
        llvm.include.join("clang/AST/Expr.h"),
        llvm.bin.join("clang++"),
    ];
    match needed.iter().find(|path| !path.exists()) {
        Some(missing) => Err(format!("{} is missing", missing.display())),
        None => Ok(llvm),
    }
}

/// LLVM's headers take seconds for each file, so only what is out of date is compiled.
fn compile_folder(llvm: &Llvm, folder: &Path, out: &Path) -> Vec<PathBuf> {
    let sources = sources_in(folder);
    let shared = ["build.rs".into(), llvm.include.join("llvm/Config/llvm-config.h")];
    let shared_change = shared.iter().map(|file| modified(file)).max().flatten();

    let object_of = |source: &PathBuf| out.join(source.file_name().unwrap()).with_extension("o");
    let is_stale = |source: &&PathBuf| {
        modified(&object_of(source)) <= last_change(source, folder).max(shared_change)
    };
    let stale: Vec<_> = sources.iter().filter(is_stale).collect();
    let jobs = env::var("NUM_JOBS").ok().and_then(|jobs| jobs.parse().ok()).unwrap_or(1);
    for batch in stale.chunks(jobs) {
        thread::scope(|scope| {
            for source in batch {
                scope.spawn(|| compile(llvm, folder, source, &object_of(source)));
            }
        });
    }
    sources.iter().map(object_of).collect()
}

fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).expect("the sources are in the checkout");
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    let files = paths
        .into_iter()
        .flat_map(|path| if path.is_dir() { sources_in(&path) } else { vec![path] });
    files.filter(|file| file.extension().is_some_and(|kind| kind == "cpp")).collect()
}

/// `src/link/support.rs` includes the results.
fn compile_support(llvm: &Llvm, out: &Path) {
    println!("cargo::rerun-if-changed=support");
    // The C library calls some of these functions through pointers.
    for (processor, landing_pads) in
        [("x86_64", "-fcf-protection=branch"), ("aarch64", "-mbranch-protection=bti")]
    {
        for name in ["Statics", "Types"] {
            let compiled = Command::new(llvm.bin.join("clang++"))
                .args([&format!("--target={processor}-linux-gnu"), landing_pads])
                .args(["-std=c++17", "-Os", "-fPIC", "-ffreestanding", "-fno-exceptions"])
                .args(["-mgeneral-regs-only", "-emit-llvm", "-c", "-o"])
                .arg(out.join(format!("{name}.{processor}.bc")))
                .arg(format!("support/{name}.cpp"))
                .status();
            assert!(compiled.is_ok_and(|status| status.success()), "clang++ failed on {name}");
        }
    }
}

/// When the file, or one of our headers that it includes, last changed.
fn last_change(file: &Path, root: &Path) -> Option<SystemTime> {
    let text = fs::read_to_string(file).ok()?;
    let headers =
        text.lines().filter_map(|line| line.strip_prefix("#include \"")?.strip_suffix('"'));
    headers.map(|header| last_change(&root.join(header), root)).fold(modified(file), Ord::max)
}

fn modified(file: &Path) -> Option<SystemTime> {
    fs::metadata(file).and_then(|metadata| metadata.modified()).ok()
}

fn compile(llvm: &Llvm, root: &Path, source: &Path, object: &Path) {
    let compiled = cc::Build::new()
        .cpp(true)
        .compiler(llvm.bin.join("clang++"))
        .std("c++17")
        .define("NDEBUG", None)
        .include(root)
        .flag(format!("-isystem{}", llvm.include.display()))
        .flags(["-fno-exceptions", "-fno-rtti", "-fvisibility-inlines-hidden"])
        .file(source)
        .compile_intermediates();
    // opt and lld have no Clang in them. With its symbols weak, they can still load the library.
    let weakened = Command::new(llvm.bin.join("llvm-objcopy"))
        .args(["--wildcard", "--weaken-symbol=*5clang*"])
        .args([&compiled[0], object])
        .status();
    assert!(weakened.is_ok_and(|status| status.success()), "llvm-objcopy failed on {object:?}");
}
