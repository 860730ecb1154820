<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/com/example/Hoarder">
    <file>overview.ui</file>
    <file>prepare-dialog.ui</file>
    <file>prepare-result.ui</file>
    <file>project-row.ui</file>
    <file>style.css</file>
    <file>window.ui</file>
  </gresource>
  <gresource prefix="/com/example/Hoarder/icons/scalable/apps">
    <file>com.example.Hoarder.svg</file>
    <file>com.example.Hoarder-symbolic.svg</file>
  </gresource>
  <gresource prefix="/com/example/Hoarder/icons/scalable/status">
    <file alias="hoarded-symbolic.svg">icons/hoarded-symbolic.svg</file>
    <file alias="not-hoarded-symbolic.svg">icons/not-hoarded-symbolic.svg</file>
    <file alias="partly-hoarded-symbolic.svg">icons/partly-hoarded-symbolic.svg</file>
  </gresource>
</gresources>
