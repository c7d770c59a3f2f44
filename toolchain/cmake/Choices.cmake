# Turns the library's general-purpose tuning into its tables of choices and a stub for each strategy.
# toolchain/amalgam does the same for an export, which has no CMake.

# Sets `out` to the member `key` of the JSON object `choice`, or else to `fallback`.
function(sl_choice_member out choice key fallback)
  string(JSON value ERROR_VARIABLE absent GET "${choice}" ${key})
  if(absent)
    set(value "${fallback}")
  endif()
  set(${out} "${value}" PARENT_SCOPE)
endfunction()

# For the kernel `spec` on `isa`, sets `strategy` to a C name (empty if the kernel lacks that instruction
# set), `source` to its file, and `settings` to all its NAME=VALUE pairs.
function(sl_resolve_strategy spec isa)
  string(REGEX REPLACE "[:,]" ";" given "${spec}")
  list(POP_FRONT given name)
  file(GLOB source RELATIVE "${SL_KERNEL_DIR}" "${SL_KERNEL_DIR}/*/${name}.c")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${SL_KERNEL_DIR}/${source}")
  set(SL_ISAS ${isa})
  sl_read_axes("${source}" settings isas)
  foreach(setting IN LISTS given)
    string(REGEX REPLACE "=.*" "" axis "${setting}")
    list(TRANSFORM settings REPLACE "^${axis}=.*" "${setting}")
  endforeach()
  set(strategy "")
  if(isas STREQUAL none)
    string(MAKE_C_IDENTIFIER "sl_strategy_${spec}" strategy)
  elseif(isas)
    string(MAKE_C_IDENTIFIER "sl_strategy_${spec}_${isa}" strategy)
    list(APPEND settings isa=${isa})
  endif()
  foreach(result strategy source settings)
    set(${result} "${${result}}" PARENT_SCOPE)
  endforeach()
endfunction()

# Writes `folder`/choices.h and the stubs from the file `tuning`, and sets `stubs` to their paths.
function(sl_write_choices tuning folder stubs)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${tuning}")
  file(READ "${tuning}" json)
  string(JSON count LENGTH "${json}" choices)
  math(EXPR last "${count} - 1")
  set(strategies "")
  set(tables "")
  set(most 0)
  foreach(isa IN LISTS SL_LIBRARY_ISAS)
    string(TOUPPER "defined(SL_WITH_${isa})" condition)
    string(REPLACE DEFINED defined condition "${condition}")
    set(rows_first "")
    set(rows_count "")
    foreach(index RANGE ${last})
      string(JSON choice GET "${json}" choices ${index})
      string(JSON mode GET "${choice}" mode)
      string(JSON spec GET "${choice}" kernel)
      sl_choice_member(only_on "${choice}" isas "\"${isa}\"")
      sl_resolve_strategy("${spec}" ${isa})
      if(NOT strategy OR NOT only_on MATCHES "\"${isa}\"")
        continue()
      endif()
      list(APPEND strategies ${strategy})
      list(APPEND ${strategy}_modes ${mode})
      list(APPEND ${strategy}_conditions "${condition}")
      set(${strategy}_source "${source}")
      set(${strategy}_settings "${settings}")
      set(row "")
      foreach(bound max_length max_text max_letters)
        sl_choice_member(value "${choice}" ${bound} SL_ANY)
        string(APPEND row "${value}, ")
      endforeach()
      string(APPEND rows_${mode} "    {${row}${strategy}_${mode}, ${strategy}_prepare, NULL},\n")
    endforeach()
    foreach(mode first count)
      string(REGEX MATCHALL "\n" rows "${rows_${mode}}")
      list(LENGTH rows length)
      if(length GREATER most)
        set(most ${length})
      endif()
    endforeach()
    string(APPEND tables "#if ${condition}\n"
           "static const sl_choice sl_first_on_${isa}[] = {\n${rows_first}};\n"
           "static const sl_choice sl_count_on_${isa}[] = {\n${rows_count}};\n#endif\n")
  endforeach()

  list(REMOVE_DUPLICATES strategies)
  set(declarations "")
  set(paths "")
  foreach(strategy IN LISTS strategies)
    list(REMOVE_DUPLICATES ${strategy}_modes)
    list(REMOVE_DUPLICATES ${strategy}_conditions)
    list(JOIN ${strategy}_conditions " || " condition)
    list(TRANSFORM ${strategy}_modes PREPEND strategy= OUTPUT_VARIABLE modes)
    sl_axis_macros(macros ${${strategy}_settings} ${modes})
    foreach(part prepare ${${strategy}_modes})
      string(APPEND macros "#define k_strategy_${part} ${strategy}_${part}\n")
    endforeach()
    string(APPEND declarations
           "SL_SHARED sl_preparer ${strategy}_prepare;\nSL_SHARED sl_search_step ${strategy}_first, ${strategy}_count;\n")
    set(source "${${strategy}_source}")
    file(CONFIGURE OUTPUT "${folder}/strategies/${strategy}.c" @ONLY CONTENT [[
#include "library/choice.h"
#include "library/isa.h"
#if @condition@
@macros@#include "@source@"
#include "library/strategy.h"
#endif
]])
    list(APPEND paths "${folder}/strategies/${strategy}.c")
  endforeach()
  file(CONFIGURE OUTPUT "${folder}/choices.h" @ONLY CONTENT [[
@declarations@@tables@
#define SL_MOST_CHOICES @most@
#define SL_LINEAR_FIRST sl_strategy_two_way_first
#define SL_LINEAR_COUNT sl_strategy_two_way_count
]])
  set(${stubs} "${paths}" PARENT_SCOPE)
endfunction()
