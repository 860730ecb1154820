project('hoarder', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'],
)

gnome = import('gnome')
i18n = import('i18n')
cc = meson.get_compiler('c')

app_id = 'com.example.Hoarder'
prefix = get_option('prefix')
bindir = prefix / get_option('bindir')
datadir = prefix / get_option('datadir')

config = configuration_data()
config.set_quoted('APP_ID', app_id)
config.set_quoted('AGENT_BUS_NAME', app_id + '.Agent')
config.set_quoted('AGENT_OBJECT_PATH', '/com/example/Hoarder/Agent')
config.set_quoted('PACKAGE_VERSION', meson.project_version())
config.set_quoted('GETTEXT_PACKAGE', meson.project_name())
config.set_quoted('LOCALEDIR', prefix / get_option('localedir'))
config.set_quoted('LIBEXECDIR', prefix / get_option('libexecdir'))
config.set_quoted('PKGDATADIR', datadir / meson.project_name())
configure_file(output: 'config.h', configuration: config)
config_include = include_directories('.')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DG_LOG_DOMAIN="hoarder"',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  cc.get_supported_arguments(
    '-Wno-unused-parameter',
    '-Wno-missing-field-initializers',
    '-Wformat=2',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wvla',
  ),
  language: 'c',
)

glib = dependency('glib-2.0', version: '>= 2.74', include_type: 'system')
gio = dependency('gio-unix-2.0', version: '>= 2.74', include_type: 'system')
libm = cc.find_library('m', required: false)

subdir('data')
subdir('agent')
subdir('gui')
subdir('data/desktop')
subdir('data/system')
subdir('po')
subdir('tests')
