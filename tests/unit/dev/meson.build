test('structure', find_program('python3'),
  args: files('test_structure.py'),
  env: {'PYTHONPATH': meson.project_source_root() / 'tests', 'PYTHONDONTWRITEBYTECODE': '1'},
)
