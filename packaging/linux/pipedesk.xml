<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-pipedesk">
    <comment>PipeDesk project</comment>
    <sub-class-of type="application/json"/>
    <icon name="pipedesk"/>
    <glob pattern="*.pipedesk"/>
  </mime-type>
</mime-info>
