<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="audio/x-rfa">
    <comment>RFA lossless audio</comment>
    <generic-icon name="audio-x-generic"/>
    <glob pattern="*.rfa"/>
  </mime-type>
</mime-info>
