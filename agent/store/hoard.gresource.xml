<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/sql">
    <file>hoard-1.sql</file>
    <file>hoard-queries.sql</file>
  </gresource>
</gresources>
