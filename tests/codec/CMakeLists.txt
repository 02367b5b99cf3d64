foreach(name fft mdct)
  rfa_add_test(codec_${name} ${name}.c)
endforeach()

if(EXISTS ${RFA_SHARED_DIR}/paper/vector.tsv)
  add_test(NAME codec_report_vector COMMAND test_codec_fft ${RFA_SHARED_DIR}/paper/vector.tsv)
endif()
