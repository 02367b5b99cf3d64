# Everything around a packet's payload: the container and the handles of rfa.h.
target_sources(rfa_objects PRIVATE
  ../bitstream/crc.c ../bitstream/deflate.c
  base/arguments.c base/memory.c base/speakers.c base/status.c base/text.c
  container/chunk.c container/foreign.c container/header.c container/metadata.c container/queue.c
  container/scanner.c container/verdict.c container/window.c container/writer.c
  reader/catalog.c reader/extras.c reader/file.c reader/packets.c reader/playback.c reader/reader.c
  reader/retag.c reader/survey.c
  stream/conversion.c stream/decoder.c stream/delivery.c stream/encoder.c stream/herald.c
  stream/pipeline.c stream/ring.c stream/run.c stream/whole.c stream/worker.c
  tracks/album.c tracks/cue_block.c tracks/sheet.c tracks/tracks.c)
