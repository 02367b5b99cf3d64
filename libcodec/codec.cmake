# The signal path: transforms, model and packets.
target_sources(rfa_objects PRIVATE base/cpu.c packet/packet.c)
