plots = declare_dependency()
