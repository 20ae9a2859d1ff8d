//! Compiles the C++ parts: the shim and the Clang plugin into the library, and the support
//! code into the bitcode that it embeds.

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, exit};
use std::{env, fs};

struct Llvm {
    include: PathBuf,
    bin: PathBuf,
}

fn main() {
    let llvm = find_llvm().unwrap_or_else(|problem| stop(&problem));
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    compile_support(&llvm, &out);
    link_sources(&out);
    let shim_functions = generate_shim_header(&out);
    // Clippy links nothing, and the C++ takes minutes.
    println!("cargo::rerun-if-env-changed=CLIPPY_ARGS");
    if env::var_os("CLIPPY_ARGS").is_some() {
        return;
    }
    let object = compile_cxx(&llvm, &out);
    require_definitions(&llvm, &object, &shim_functions);
    // The libraries for two versions may be loaded together, and each must call its own functions.
    println!("cargo::rustc-link-arg-cdylib=-Wl,-Bsymbolic");
    // Nothing refers to the constructor that registers the Clang plugin.
    cc::Build::new()
        .cpp(true)
        .object(object)
        .link_lib_modifier("+whole-archive")
        .compile("obcheck_cxx");
}

fn stop(problem: &str) -> ! {
    println!("cargo::error={problem}. scripts/setup installs what the build needs");
    exit(0)
}

fn find_llvm() -> Result<Llvm, String> {
    println!("cargo::rerun-if-env-changed=LLVM_CONFIG");
    let major =
        env::vars().find_map(|(name, _)| Some(name.strip_prefix("CARGO_FEATURE_LLVM")?.to_owned()));
    let major = major.ok_or("no feature chooses a version of LLVM")?;
    let config = env::var("LLVM_CONFIG").unwrap_or_else(|_| format!("llvm-config-{major}"));
    let ask = |flag: &str| match Command::new(&config).arg(flag).output() {
        Ok(output) => Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned()),
        Err(error) => Err(format!("cannot run {config}: {error}")),
    };
    let version = ask("--version")?;
    if version.split('.').next() != Some(&major) {
        return Err(format!("{config} belongs to LLVM '{version}'"));
    }
    let llvm = Llvm { include: ask("--includedir")?.into(), bin: ask("--bindir")?.into() };
    let needed = [
        llvm.include.join("llvm/Passes/PassBuilder.h"),
        llvm.include.join("clang/AST/Expr.h"),
        llvm.bin.join("clang++"),
    ];
    match needed.iter().find(|path| !path.exists()) {
        Some(missing) => Err(format!("{} is missing", missing.display())),
        None => Ok(llvm),
    }
}

/// make cannot handle a space in a file's name, so it reaches the sources through links.
fn link_sources(out: &Path) {
    let links = out.join("root");
    _ = fs::remove_dir_all(&links);
    fs::create_dir(&links).expect("the output folder is writable");
    let package = env::current_dir().expect("Cargo runs this in the package's folder");
    for folder in ["pass", "clang-plugin"] {
        let sources = package.join("..").join(folder);
        symlink(sources, links.join(folder)).expect("the output folder is writable");
    }
    let generated = env::var_os("DEP_OBCHECK_FRONT_INCLUDE").expect("obcheck-front says where");
    symlink(generated, links.join("front")).expect("the output folder is writable");
}

/// Writes the C++ declarations of all that crosses between Rust and the shim. Returns the names of
/// the functions that the shim must define.
fn generate_shim_header(out: &Path) -> Vec<String> {
    let config = cbindgen::Config::from_file("shim/cbindgen.toml").expect("the file is valid");
    let mut builder = cbindgen::Builder::new().with_config(config);
    for source in ["src/llvm/mod.rs", "src/entry.rs", "src/pipeline.rs", "src/lower/position.rs"] {
        println!("cargo::rerun-if-changed={}", source.trim_end_matches("/mod.rs"));
        builder = builder.with_src(source);
    }
    println!("cargo::rerun-if-changed=shim");
    let bindings = builder.generate().unwrap_or_else(|error| panic!("{error}"));
    bindings.write_to_file(out.join("generated/Bindings.h"));
    let imported = bindings.functions.iter().filter(|function| function.extern_decl);
    imported.map(|function| function.path.name().to_owned()).collect()
}

/// The linker lets the library have undefined symbols, because LLVM's come from the compiler that
/// loads it. So a function that the shim lacks would otherwise go unnoticed until then.
fn require_definitions(llvm: &Llvm, object: &Path, functions: &[String]) {
    let listed = Command::new(llvm.bin.join("llvm-nm"))
        .args(["--defined-only", "--extern-only", "--just-symbol-name"])
        .arg(object)
        .output()
        .unwrap_or_else(|error| stop(&format!("cannot run llvm-nm: {error}")));
    let symbols = String::from_utf8_lossy(&listed.stdout);
    for name in functions.iter().filter(|&name| symbols.lines().all(|symbol| symbol != name)) {
        println!("cargo::error=Rust declares {name}, but pass/shim/ does not define it");
    }
}

/// Runs the Makefile, which compiles only what is out of date. Returns the object.
fn compile_cxx(llvm: &Llvm, out: &Path) -> PathBuf {
    for input in ["Makefile", "shim", "../clang-plugin"] {
        println!("cargo::rerun-if-changed={input}");
    }
    let level = env::var("OPT_LEVEL").expect("Cargo sets OPT_LEVEL");
    let made = Command::new("make")
        .current_dir(out)
        .env("MAKEFLAGS", env::var_os("CARGO_MAKEFLAGS").unwrap_or_default())
        .args(["--silent", "--keep-going", "--file=root/pass/Makefile"])
        .arg(format!("LLVM_BIN={}", llvm.bin.display()))
        .arg(format!("CXXFLAGS=-O{level} -isystem{}", llvm.include.display()))
        .status()
        .unwrap_or_else(|error| stop(&format!("cannot run make: {error}")));
    assert!(made.success(), "the C++ parts did not compile");
    out.join("cxx.o")
}

/// `src/link/support.rs` includes the results.
fn compile_support(llvm: &Llvm, out: &Path) {
    println!("cargo::rerun-if-changed=support");
    // The C library calls some of these functions through pointers.
    for (processor, landing_pads) in
        [("x86_64", "-fcf-protection=branch"), ("aarch64", "-mbranch-protection=bti")]
    {
        for name in ["Allocator", "Statics", "Tokens", "Types"] {
            let compiled = Command::new(llvm.bin.join("clang++"))
                .args([&format!("--target={processor}-linux-gnu"), landing_pads])
                .args(["-std=c++17", "-Os", "-fPIC", "-ffreestanding", "-fno-exceptions"])
                // The links of some programs have no library with the helpers for atomics.
                .args((processor == "aarch64").then_some("-mno-outline-atomics"))
                .args(["-mgeneral-regs-only", "-emit-llvm", "-c", "-o"])
                .arg(out.join(format!("{name}.{processor}.bc")))
                .arg(format!("support/{name}.cpp"))
                .status();
            assert!(compiled.is_ok_and(|status| status.success()), "clang++ failed on {name}");
        }
    }
}
