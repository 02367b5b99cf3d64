# The page, as one file that works from any web server or from disk: the module and the worker's
# script go into the page's script, and that into index.html.
find_program(ESBUILD esbuild REQUIRED)
set(source ${CMAKE_CURRENT_LIST_DIR})
set(binary ${PROJECT_BINARY_DIR})

add_executable(rfa_wasm web/wasm/convert.c web/wasm/host.c web/wasm/song.c web/wasm/spectrum.c)
set_target_properties(rfa_wasm PROPERTIES OUTPUT_NAME rfa SUFFIX .wasm)
target_link_libraries(rfa_wasm PRIVATE rfa_transcode)
# What host.h's IMPORT declares stays undefined.
target_link_options(rfa_wasm PRIVATE --no-entry -sALLOW_MEMORY_GROWTH -sFILESYSTEM=0
                    -sERROR_ON_UNDEFINED_SYMBOLS=0 -sWARN_ON_UNDEFINED_SYMBOLS=0
                    -sEXPORTED_FUNCTIONS=_malloc)

# scripts/cross-library.sh leaves the licences of what is linked in.
find_path(RFA_LICENCE_DIR flac.txt PATH_SUFFIXES licences REQUIRED)

file(GLOB scripts CONFIGURE_DEPENDS ${source}/page/*.js ${source}/worker/*.js)
set(bundle ${CMAKE_COMMAND} -E env NODE_PATH=${binary} ${ESBUILD} --bundle --minify
           --log-level=warning --loader:.wasm=binary)
add_custom_command(
  OUTPUT ${binary}/index.html
  COMMAND ${bundle} ${source}/worker/main.js --outfile=${binary}/worker.txt
  COMMAND ${bundle} ${source}/page/main.js --outfile=${binary}/main.js
  COMMAND ${CMAKE_COMMAND} -Dbinary=${binary} -Dversion=${PROJECT_VERSION}
          -Dlicence_dir=${RFA_LICENCE_DIR} -P ${source}/inline.cmake
  DEPENDS rfa_wasm ${scripts} ${source}/index.html ${source}/style.css ${source}/inline.cmake
  VERBATIM)
add_custom_target(rfa_page ALL DEPENDS ${binary}/index.html)
