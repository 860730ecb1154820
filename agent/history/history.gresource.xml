<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/sql">
    <file>history-1.sql</file>
    <file>history-queries.sql</file>
  </gresource>
</gresources>
