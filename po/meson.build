# There is no POTFILES to keep up: update-template finds the sources and writes the template.
i18n.gettext(meson.project_name(), preset: 'glib')
