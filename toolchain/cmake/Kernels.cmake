# Reads the axes that kernel files declare, and writes the stubs that compile their variants.

set(SL_KERNEL_DIR "${PROJECT_SOURCE_DIR}/kernels")

# From the table of instruction sets: SL_ISAS, those of this architecture, and SL_LIBRARY_ISAS,
# those of any architecture that have a vector layer.
set(isa_table "${PROJECT_SOURCE_DIR}/toolchain/catalog/isa.c")
set(isa_row "^ +{\"([a-z0-9]+)\", \"([a-z0-9_]+)\", (true|false),")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${isa_table}")
file(STRINGS "${isa_table}" isa_rows REGEX "${isa_row}")
string(REPLACE AMD64 x86_64 architecture "${CMAKE_SYSTEM_PROCESSOR}")
string(REPLACE arm64 aarch64 architecture "${architecture}")
set(SL_ISAS "")
set(SL_LIBRARY_ISAS "")
foreach(row IN LISTS isa_rows)
  string(REGEX MATCH "${isa_row}" row "${row}")
  if(CMAKE_MATCH_2 STREQUAL "any" OR CMAKE_MATCH_2 STREQUAL "${architecture}")
    list(APPEND SL_ISAS ${CMAKE_MATCH_1})
  endif()
  if(CMAKE_MATCH_3)
    list(APPEND SL_LIBRARY_ISAS ${CMAKE_MATCH_1})
  endif()
endforeach()

# Sets `defaults` to the NAME=VALUE list of `source` without isa, and `isas` to the instruction
# sets that it declares and this target has ("none" if it has no such axis).
function(sl_read_axes source defaults isas)
  file(READ "${SL_KERNEL_DIR}/${source}" text)
  string(REGEX MATCH "\\.axes[ \\\n]*=([ \\\n]*\"[^\"]*\")+" declared "${text}")
  string(REGEX MATCHALL "\"[^\"]*\"" declared "${declared}")
  string(REGEX REPLACE "[\";]" "" declared "${declared}")
  string(REPLACE " " ";" declared "${declared}")
  set(settings "")
  set(usable none)
  foreach(axis IN LISTS declared)
    if(axis MATCHES "^isa=(.*)")
      string(REPLACE "," ";" usable "${CMAKE_MATCH_1}")
      list(JOIN SL_ISAS "|" known)
      list(FILTER usable INCLUDE REGEX "^(${known})$")
    elseif(axis MATCHES "^([^=]+=[0-9]+)-" OR axis MATCHES "^([^,]+)")
      list(APPEND settings "${CMAKE_MATCH_1}")
    endif()
  endforeach()
  set(${defaults} "${settings}" PARENT_SCOPE)
  set(${isas} "${usable}" PARENT_SCOPE)
endfunction()

# Sets `out` to the #define lines for the NAME=VALUE settings that follow.
function(sl_axis_macros out)
  set(text "")
  foreach(setting IN LISTS ARGN)
    string(MAKE_C_IDENTIFIER "K_${setting}" flag)
    string(TOUPPER "${flag}" flag)
    string(APPEND text "#define ${flag} 1\n")
    if(setting MATCHES "^(.+)=([0-9]+)$")
      string(MAKE_C_IDENTIFIER "K_${CMAKE_MATCH_1}" name)
      string(TOUPPER "${name}" name)
      string(APPEND text "#define ${name} ${CMAKE_MATCH_2}\n")
    endif()
  endforeach()
  set(${out} "${text}" PARENT_SCOPE)
endfunction()

# Writes `stub`, which defines `symbol` as `source` at the NAME=VALUE settings that follow.
function(sl_write_stub stub source symbol)
  sl_axis_macros(macros ${ARGN})
  file(CONFIGURE OUTPUT "${stub}" @ONLY CONTENT
       "${macros}#define SL_SOURCE \"${source}\"\n#define SL_ENTRY ${symbol}\n#include \"entry.c\"\n")
endfunction()

# Sets `out` to every kernel file, relative to the kernels folder.
function(sl_kernel_sources out)
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${SL_KERNEL_DIR}" "${SL_KERNEL_DIR}/*/*.c")
  list(FILTER sources EXCLUDE REGEX "^library/")
  set(${out} "${sources}" PARENT_SCOPE)
endfunction()
