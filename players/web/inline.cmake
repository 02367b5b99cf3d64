# Fills index.html with its style, its bundled script and the licences.
file(READ ${CMAKE_CURRENT_LIST_DIR}/style.css style)
file(READ ${binary}/main.js script)

file(READ ${CMAKE_CURRENT_LIST_DIR}/../../LICENSE licences)
file(GLOB others ${licence_dir}/*.txt)
foreach(path IN LISTS others)
  get_filename_component(name ${path} NAME_WE)
  file(READ ${path} text)
  string(APPEND licences "\n\n======== ${name} ========\n\n${text}")
endforeach()
string(REPLACE "&" "&amp;" licences "${licences}")
string(REPLACE "<" "&lt;" licences "${licences}")

configure_file(${CMAKE_CURRENT_LIST_DIR}/index.html ${binary}/index.html @ONLY)
file(TOUCH ${binary}/index.html)
