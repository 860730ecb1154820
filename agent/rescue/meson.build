rescue = declare_dependency()
