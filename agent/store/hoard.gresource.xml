<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/sql">
    <file>hoard-1.sql</file>
    <file>hoard-2.sql</file>
    <file>hoard-queries.sql</file>
    <file>hoard-1-changes.sql</file>
    <file>hoard-queries-changes.sql</file>
    <file>hoard-1-delegates.sql</file>
    <file>hoard-queries-delegates.sql</file>
    <file>hoard-1-projects.sql</file>
    <file>hoard-queries-projects.sql</file>
  </gresource>
</gresources>
