<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/com/example/Hoarder">
    <file>dialogs/miss-dialog.ui</file>
    <file>dialogs/preferences.ui</file>
    <file>dialogs/prepare-dialog.ui</file>
    <file>dialogs/prepare-result.ui</file>
    <file>dialogs/project-dialog.ui</file>
    <file>gtk/help-overlay.ui</file>
    <file>pages/activity.ui</file>
    <file>pages/budget-card.ui</file>
    <file>pages/conflict-card.ui</file>
    <file>pages/insights.ui</file>
    <file>pages/overview.ui</file>
    <file>pages/pins.ui</file>
    <file>pages/projects.ui</file>
    <file>pages/rescue-bar.ui</file>
    <file>pages/setup.ui</file>
    <file>style-dark.css</file>
    <file>style.css</file>
    <file>widgets/budget-bar.ui</file>
    <file>widgets/budget-scale.ui</file>
    <file>widgets/long-list.ui</file>
    <file>widgets/row.ui</file>
    <file>widgets/section.ui</file>
    <file>widgets/treemap.ui</file>
    <file>window.ui</file>
  </gresource>
  <gresource prefix="/com/example/Hoarder/icons/scalable/apps">
    <file>com.example.Hoarder.svg</file>
    <file>com.example.Hoarder-symbolic.svg</file>
  </gresource>
  <gresource prefix="/com/example/Hoarder/icons/scalable/status">
    <file alias="hoarded-symbolic.svg">icons/hoarded-symbolic.svg</file>
    <file alias="insights-symbolic.svg">icons/insights-symbolic.svg</file>
    <file alias="not-hoarded-symbolic.svg">icons/not-hoarded-symbolic.svg</file>
    <file alias="partly-hoarded-symbolic.svg">icons/partly-hoarded-symbolic.svg</file>
    <file alias="pinned-symbolic.svg">icons/pinned-symbolic.svg</file>
    <file alias="projects-symbolic.svg">icons/projects-symbolic.svg</file>
    <file alias="unpinned-symbolic.svg">icons/unpinned-symbolic.svg</file>
  </gresource>
</gresources>
