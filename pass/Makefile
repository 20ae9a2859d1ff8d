# Compiles the C++ parts of libobcheck.so into cxx.o, in the current folder. build.rs runs this in
# Cargo's output folder, where `root` holds links to the sources, and sets LLVM_BIN and CXXFLAGS.

sources := $(wildcard root/pass/shim/*.cpp root/clang-plugin/*.cpp root/clang-plugin/*/*.cpp)
objects := $(sources:root/%.cpp=objects/%.o)
compile = $(LLVM_BIN)/clang++ $(CXXFLAGS) -std=c++17 -fPIC -DNDEBUG -fno-exceptions -fno-rtti \
  -fvisibility-inlines-hidden -ffunction-sections -fdata-sections -Iroot/clang-plugin -Iroot/front \
  -Igenerated -Wall -Wextra -Werror=switch -Werror=missing-field-initializers -MD -MP

.DELETE_ON_ERROR:

# opt and lld have no Clang in them. With Clang's symbols weak, they can still load the library. With
# LLVM's weak too, another version loads it far enough to be told which library it needs.
cxx.o: joined.o ClangSymbols.o
	$(LLVM_BIN)/clang++ -r -nostdlib $^ -o $@
	$(LLVM_BIN)/llvm-objcopy --wildcard '--weaken-symbol=*5clang*' '--weaken-symbol=*4llvm*' $@

joined.o: $(objects)
	$(LLVM_BIN)/clang++ -r -nostdlib $^ -o $@

# clang-plugin/host/Symbols.cpp looks these up when the library is loaded.
ClangSymbols.o: joined.o
	$(LLVM_BIN)/llvm-nm --undefined-only --just-symbol-name $< >undefined.txt
	{ echo 'const char *const obcheck_clang_symbols[] = {'; \
	  sed -n 's/.*5clang.*/"&",/p' undefined.txt; echo '0};'; } >ClangSymbols.c
	$(LLVM_BIN)/clang -fPIC -c ClangSymbols.c -o $@

objects/pass/%.o: root/pass/%.cpp root/pass/Makefile flags
	@mkdir -p $(@D)
	$(compile) -c $< -o $@

objects/clang-plugin/%.o: root/clang-plugin/%.cpp clang.pch
	@mkdir -p $(@D)
	$(compile) -include-pch clang.pch -c $< -o $@

# Parsing Clang's headers would otherwise be most of the time for each file.
clang.pch: root/clang-plugin/Precompiled.h root/pass/Makefile flags
	$(compile) -fpch-instantiate-templates -x c++-header -c $< -o $@

# This file changes only when the compiler or its flags do.
flags: FORCE
	@echo '$(compile)' | cmp -s - $@ || echo '$(compile)' >$@
FORCE:

-include $(objects:.o=.d) clang.d
