executable('fit-forecast', 'fit-forecast.c', dependencies: [simulate, traces])
