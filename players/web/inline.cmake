# Fills index.html with its style and its bundled script.
file(READ ${CMAKE_CURRENT_LIST_DIR}/style.css style)
file(READ ${binary}/main.js script)
configure_file(${CMAKE_CURRENT_LIST_DIR}/index.html ${binary}/index.html @ONLY)
file(TOUCH ${binary}/index.html)
