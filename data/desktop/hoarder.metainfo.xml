<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>com.example.Hoarder</id>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>MIT</project_license>
  <name>Hoarder</name>
  <summary>Take your remote files along</summary>
  <description>
    <p>Your NAS, work server or cloud drive holds more than your laptop does. Hoarder learns which files you use together, and keeps those that you will need on this computer, within a budget.</p>
    <p>Work at the same paths with or without a network. Your changes go home when you reconnect, and if both sides changed a file, both versions are kept.</p>
    <p>What Hoarder learns never leaves your computer.</p>
  </description>
  <launchable type="desktop-id">com.example.Hoarder.desktop</launchable>
  <url type="homepage">https://example.com/hoarder</url>
  <translation type="gettext">hoarder</translation>
  <provides>
    <binary>hoarder</binary>
    <binary>hoarder-gui</binary>
    <dbus type="user">com.example.Hoarder.Agent</dbus>
  </provides>
  <requires>
    <display_length compare="ge">360</display_length>
  </requires>
  <supports>
    <control>keyboard</control>
    <control>pointing</control>
  </supports>
  <content_rating type="oars-1.1"/>
</component>
