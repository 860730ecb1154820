subdir('traces')
subdir('simulate')
lab = declare_dependency(dependencies: [traces, simulate])
