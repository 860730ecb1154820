lists = declare_dependency()
