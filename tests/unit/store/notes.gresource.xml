<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/sql">
    <file alias="old-1.sql">notes-1.sql</file>
    <file alias="old-queries.sql">notes-queries.sql</file>
    <file alias="new-1.sql">notes-1.sql</file>
    <file alias="new-2.sql">notes-2.sql</file>
    <file alias="new-2-unique.sql">notes-2-unique.sql</file>
    <file alias="new-queries.sql">notes-queries.sql</file>
  </gresource>
</gresources>
