simulate = declare_dependency()
