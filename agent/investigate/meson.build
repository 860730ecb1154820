investigate = declare_dependency()
