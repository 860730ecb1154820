executable('hoarder-observer-helper', 'helper.c', install: true, install_dir: get_option('libexecdir'))
