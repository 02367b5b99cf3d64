rfa_add_test(library_bitstream bitstream.c)
