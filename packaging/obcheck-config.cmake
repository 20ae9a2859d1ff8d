# Defines obcheck::ignore, observe, enforce, quick_enforce, assume and rt. A target that links one
# is compiled with checks, and linked with that runtime.

get_filename_component(_obcheck_prefix "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
get_filename_component(_obcheck_prefix "${_obcheck_prefix}/../../.." ABSOLUTE)

# This one loads the plugin that fits the compiler. It serves a language that is enabled later.
set(obcheck_PLUGIN "${_obcheck_prefix}/lib/libobcheck.so.plugin")
set(_obcheck_options "")
foreach(_obcheck_language C CXX)
  set(_obcheck_compiler CMAKE_${_obcheck_language}_COMPILER)
  set(_obcheck_plugin "${_obcheck_prefix}/lib/libobcheck.so.plugin")
  if(${_obcheck_compiler}_LOADED)
    string(REGEX MATCH "^[0-9]+" _obcheck_major "${${_obcheck_compiler}_VERSION}")
    set(_obcheck_plugin "${_obcheck_prefix}/lib/libobcheck-${_obcheck_major}.so")
    if(NOT ${_obcheck_compiler}_ID STREQUAL "Clang" OR NOT EXISTS "${_obcheck_plugin}")
      file(GLOB _obcheck_versions RELATIVE "${_obcheck_prefix}/lib"
        "${_obcheck_prefix}/lib/libobcheck-[0-9]*.so")
      string(REGEX MATCHALL "[0-9]+" _obcheck_versions "${_obcheck_versions}")
      list(REVERSE _obcheck_versions)
      list(GET _obcheck_versions 0 _obcheck_newest)
      string(REPLACE ";" " or " _obcheck_versions "${_obcheck_versions}")
      set(obcheck_FOUND FALSE)
      string(CONCAT obcheck_NOT_FOUND_MESSAGE
        "obcheck needs Clang ${_obcheck_versions}, but the ${_obcheck_language} compiler is "
        "${${_obcheck_compiler}_ID} ${${_obcheck_compiler}_VERSION}. "
        "Configure a new build folder with CC=clang-${_obcheck_newest} "
        "CXX=clang++-${_obcheck_newest}.")
      return()
    endif()
    get_filename_component(_obcheck_plugin "${_obcheck_plugin}" REALPATH)
    set(obcheck_PLUGIN "${_obcheck_plugin}")
  endif()
  # Clang needs -fplugin before version 22, and ccache hashes the file that it names.
  list(APPEND _obcheck_options
    "$<$<COMPILE_LANGUAGE:${_obcheck_language}>:-fpass-plugin=${_obcheck_plugin}>"
    "$<$<COMPILE_LANGUAGE:${_obcheck_language}>:-fplugin=${_obcheck_plugin}>")
endforeach()

foreach(_obcheck_name ignore observe enforce quick_enforce assume rt)
  if(NOT TARGET obcheck::${_obcheck_name})
    add_library(obcheck::${_obcheck_name} STATIC IMPORTED)
    set_target_properties(obcheck::${_obcheck_name} PROPERTIES
      IMPORTED_LOCATION "${_obcheck_prefix}/lib/libobcheck_${_obcheck_name}.a"
      INTERFACE_INCLUDE_DIRECTORIES "${_obcheck_prefix}/include"
      INTERFACE_COMPILE_OPTIONS "${_obcheck_options}"
      INTERFACE_LINK_LIBRARIES "${_obcheck_prefix}/lib/libobcheck-sanitizers.a"
      # Takes the runtime out of its archive even where a shared library has a copy.
      INTERFACE_LINK_OPTIONS "LINKER:--undefined=__obcheck_own_entry")
  endif()
endforeach()
