clang_major: ["20", "21"]
