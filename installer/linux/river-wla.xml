<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-river-wla">
    <comment>River WLA project</comment>
    <sub-class-of type="application/json"/>
    <icon name="river-wla"/>
    <glob pattern="*.wla"/>
  </mime-type>
</mime-info>
