# Embeds the page's style, its scripts and D3 in the program, as the strings that html.c declares.
find_file(SKIPLOOP_D3 javascript/d3/d3.min.js PATHS /usr/share /usr/local/share
          NO_CMAKE_FIND_ROOT_PATH DOC "d3.min.js of D3 version 3 (Debian: libjs-d3)")
find_file(SKIPLOOP_D3_LICENCE doc/libjs-d3/copyright PATHS /usr/share /usr/local/share
          NO_CMAKE_FIND_ROOT_PATH DOC "D3's licence, which every report carries")
# Without it, both strings are empty.
if(SKIPLOOP_D3 AND SKIPLOOP_D3_LICENCE)
  set(d3 "${SKIPLOOP_D3}")
  set(d3_licence "${SKIPLOOP_D3_LICENCE}")
else()
  message(STATUS "Without D3 and its licence there are no HTML reports; see docs/install.md")
endif()

# Only main.js runs anything as it loads, so it comes last and the rest in any order.
file(GLOB script CONFIGURE_DEPENDS plots/*.js sections/*.js shared/*.js)
list(APPEND script "${CMAKE_CURRENT_SOURCE_DIR}/main.js")
set(style "${CMAKE_CURRENT_SOURCE_DIR}/style.css")

set(code "")
foreach(asset style script d3 d3_licence)
  string(APPEND code "__asm__(\".pushsection .rodata\\n.global sl_page_${asset}\\nsl_page_${asset}:\\n\"\n")
  foreach(file IN LISTS ${asset})
    string(APPEND code "        \".incbin \\\"${file}\\\"\\n\"\n")
    list(APPEND embedded "${file}")
  endforeach()
  string(APPEND code "        \".byte 0\\n.popsection\");\n")
endforeach()
file(CONFIGURE OUTPUT assets.c CONTENT "${code}" @ONLY)

set(assets "${CMAKE_CURRENT_BINARY_DIR}/assets.c")
add_library(sl_page STATIC "${assets}")
set_source_files_properties("${assets}" PROPERTIES OBJECT_DEPENDS "${embedded}")
# A compiler cache cannot see what .incbin reads.
set_target_properties(sl_page PROPERTIES C_COMPILER_LAUNCHER "")
