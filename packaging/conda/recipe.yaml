# Build it with: rattler-build build --recipe packaging/conda --channel conda-forge
# It makes a package for each version of Clang in variants.yaml.

package:
  name: obcheck
  version: 0.1.0

source:
  path: ../..

build:
  number: 0
  string: clang${{ clang_major }}_h${{ hash }}_0
  skip: not linux
  script:
    - OBCHECK_LLVM="$PREFIX/bin/llvm-config" scripts/install "$PREFIX"

requirements:
  build:
    - ${{ compiler('cxx') }}
    - cmake
    - make
    - rust >=1.95
  host:
    - clangdev ${{ clang_major }}.*
    - llvmdev ${{ clang_major }}.*
  run:
    - clangxx ${{ clang_major }}.*
    - llvm-tools ${{ clang_major }}.*

tests:
  - files:
      source: [examples/overflow.c]
    script:
      - obcheck-cc -O2 examples/overflow.c -lobcheck_observe -o overflow
      - ./overflow 2>&1 | grep -F signed-integer-overflow

about:
  summary: Finds undefined behaviour in C and C++ programs
  license: Apache-2.0 WITH LLVM-exception
  license_file: LICENSE
