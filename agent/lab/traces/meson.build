traces = declare_dependency()
