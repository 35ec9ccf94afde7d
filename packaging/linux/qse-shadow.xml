<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-qse-shadow-workspace">
    <comment>QSE Shadow workspace</comment>
    <icon name="qse-shadow"/>
    <glob pattern="*.qse"/>
  </mime-type>
</mime-info>
