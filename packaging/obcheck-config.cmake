# Defines obcheck::ignore, observe, enforce, quick_enforce, assume and rt. A target that links one
# is compiled with checks, and linked with that runtime.

foreach(_obcheck_language C CXX)
  set(_obcheck_compiler CMAKE_${_obcheck_language}_COMPILER)
  if(${_obcheck_compiler}_LOADED AND
     NOT "${${_obcheck_compiler}_ID} ${${_obcheck_compiler}_VERSION}" MATCHES "^Clang @LLVM_MAJOR@\\.")
    set(obcheck_FOUND FALSE)
    string(CONCAT obcheck_NOT_FOUND_MESSAGE
      "obcheck needs Clang @LLVM_MAJOR@, but the ${_obcheck_language} compiler is "
      "${${_obcheck_compiler}_ID} ${${_obcheck_compiler}_VERSION}. "
      "Configure a new build folder with CC=clang-@LLVM_MAJOR@ "
      "CXX=clang++-@LLVM_MAJOR@.")
    return()
  endif()
endforeach()

get_filename_component(_obcheck_prefix "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
get_filename_component(_obcheck_prefix "${_obcheck_prefix}/../../.." ABSOLUTE)
set(obcheck_PLUGIN "${_obcheck_prefix}/lib/libobcheck.so")

foreach(_obcheck_name ignore observe enforce quick_enforce assume rt)
  if(NOT TARGET obcheck::${_obcheck_name})
    add_library(obcheck::${_obcheck_name} STATIC IMPORTED)
    set_target_properties(obcheck::${_obcheck_name} PROPERTIES
      IMPORTED_LOCATION "${_obcheck_prefix}/lib/libobcheck_${_obcheck_name}.a"
      INTERFACE_INCLUDE_DIRECTORIES "${_obcheck_prefix}/include"
      # -fplugin adds nothing for Clang, but ccache hashes the file that it names.
      INTERFACE_COMPILE_OPTIONS
        "$<$<COMPILE_LANGUAGE:C,CXX>:-fpass-plugin=${obcheck_PLUGIN};-fplugin=${obcheck_PLUGIN}>"
      INTERFACE_LINK_LIBRARIES "${_obcheck_prefix}/lib/libobcheck-sanitizers.a"
      # Takes the runtime out of its archive even where a shared library has a copy.
      INTERFACE_LINK_OPTIONS "LINKER:--undefined=__obcheck_own_entry")
  endif()
endforeach()
