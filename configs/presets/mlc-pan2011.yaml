# The model of Pan, Dong and Zhang (FAST 2011). Its constants are the keys' own defaults.
device: {}
