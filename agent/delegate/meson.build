delegate = declare_dependency()
