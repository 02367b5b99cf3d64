<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="audio/x-rfa">
    <comment>RFA lossless audio</comment>
    <generic-icon name="audio-x-generic"/>
    <magic priority="50">
      <match type="string" offset="0" value="\x89RFA"/>
    </magic>
    <glob pattern="*.rfa"/>
  </mime-type>
</mime-info>
