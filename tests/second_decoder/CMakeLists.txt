if(NOT CMAKE_CROSSCOMPILING)
  rfa_add_pytest(second_decoder .)
endif()
