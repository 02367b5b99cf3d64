# Everything around a packet's payload: the container and the handles of rfa.h.
target_sources(rfa_objects PRIVATE ../bitstream/crc.c ../bitstream/deflate.c)
